// Registers the functions of rust/src with R, and three that need parts of R's interface
// which savvy lacks.

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>

SEXP savvy_run__ffi(SEXP analysis, SEXP inputs, SEXP options, SEXP columns, SEXP take);
SEXP savvy_observe__ffi(SEXP analysis, SEXP table, SEXP distances, SEXP sizes, SEXP places,
                        SEXP weighted, SEXP exclude_conspecifics);
SEXP savvy_randomize__ffi(SEXP table, SEXP sizes, SEXP null, SEXP iterations, SEXP seed);

// R may not jump over Rust's frames, so savvy marks a failure in the pointer's lowest bit. The
// rest of it is then a message, or a jump of R's that was put off.
static SEXP unwrap(SEXP result) {
    uintptr_t bits = (uintptr_t) result;
    if (bits % 2 == 0) return result;
    SEXP failure = (SEXP) (bits - 1);
    if (TYPEOF(failure) != CHARSXP) R_ContinueUnwind(failure);
    Rf_errorcall(R_NilValue, "%s", CHAR(failure));
}

static SEXP run(SEXP analysis, SEXP inputs, SEXP options, SEXP columns, SEXP take) {
    return unwrap(savvy_run__ffi(analysis, inputs, options, columns, take));
}

static SEXP observe(SEXP analysis, SEXP table, SEXP distances, SEXP sizes, SEXP places,
                    SEXP weighted, SEXP exclude_conspecifics) {
    return unwrap(savvy_observe__ffi(analysis, table, distances, sizes, places, weighted,
                                     exclude_conspecifics));
}

static SEXP randomize(SEXP table, SEXP sizes, SEXP null, SEXP iterations, SEXP seed) {
    return unwrap(savvy_randomize__ffi(table, sizes, null, iterations, seed));
}

static SEXP check_interrupt(void) {
    R_CheckUserInterrupt();
    return R_NilValue;
}

// This and the next spare R a slow pass over tens of thousands of taxa.
static SEXP is_ascii(SEXP text) {
    unsigned char bits = 0;
    for (R_xlen_t i = 0, count = XLENGTH(text); i < count; i++) {
        for (const char *letter = CHAR(STRING_ELT(text, i)); *letter; letter++) bits |= *letter;
    }
    return Rf_ScalarLogical(bits < 128);
}

static SEXP are_bare_numbers(SEXP columns) {
    SEXP answers = Rf_allocVector(LGLSXP, XLENGTH(columns));
    PROTECT(answers);
    for (R_xlen_t i = 0, count = XLENGTH(columns); i < count; i++) {
        SEXP column = VECTOR_ELT(columns, i);
        LOGICAL(answers)[i] = !Rf_isObject(column) && Rf_isNumeric(column);
    }
    UNPROTECT(1);
    return answers;
}

static const R_CallMethodDef routines[] = {
    {"run", (DL_FUNC) &run, 5},
    {"observe", (DL_FUNC) &observe, 7},
    {"randomize", (DL_FUNC) &randomize, 5},
    {"check_interrupt", (DL_FUNC) &check_interrupt, 0},
    {"is_ascii", (DL_FUNC) &is_ascii, 1},
    {"are_bare_numbers", (DL_FUNC) &are_bare_numbers, 1},
    {NULL, NULL, 0},
};

void R_init_phylonull(DllInfo *dll) {
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    R_forceSymbols(dll, TRUE);
}

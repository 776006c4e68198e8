# Compiles the package's Rust, and writes nothing among the sources but the finished library.
#
#   Rscript tools/cargo.R build [TARGET]    leaves src/libphylonull_r.a
#   Rscript tools/cargo.R clippy            lints
#
# The sources are mirrored into cargo's target folder and compiled there. R unpacks a package in a
# new place each time, which cargo would take for a new crate; a mirror in which only changed files
# are rewritten lets `R CMD build`, `check` and `INSTALL` share one compilation.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
package <- file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "..")
source(file.path(package, "tools", "sources.R"))

# Reports the versions of cargo and rustc, and stops if they are absent or too old.
check_rust <- function(manifest) {
  homes <- c(Sys.getenv("CARGO_HOME"), file.path(Sys.getenv(c("USERPROFILE", "HOME")), ".cargo"))
  personal <- file.path(homes[nzchar(homes) & dir.exists(homes)], "bin")
  Sys.setenv(PATH = paste(c(Sys.getenv("PATH"), personal), collapse = .Platform$path.sep))
  needed <- sub('.*"(.*)".*', "\\1", grep("^rust-version", readLines(manifest), value = TRUE))
  for (program in c("cargo", "rustc")) {
    said <- if (nzchar(Sys.which(program))) system2(program, "--version", stdout = TRUE)
    found <- regmatches(said, regexpr("[0-9]+[.][0-9]+[.][0-9]+", said))
    if (length(found) == 0 || numeric_version(found[[1]]) < needed) {
      fail(
        "phylonull needs ", program, " ", needed, " or later to install, and found ",
        c(found, "none")[[1]], ". Get Rust from https://rustup.rs, or run `rustup update`"
      )
    }
    writeLines(paste("Using", said[[1]]))
  }
}

# A relative CARGO_TARGET_DIR would land among the sources, as R builds from inside them.
target_folder <- function() {
  chosen <- path.expand(Sys.getenv("CARGO_TARGET_DIR"))
  if (grepl("^([A-Za-z]:)?[/\\\\]", chosen)) {
    return(chosen)
  }
  if (nzchar(chosen)) message("CARGO_TARGET_DIR is not an absolute path, so it is not used")
  file.path(tempdir(), "target")
}

# Unpacks a tarball's own crates, and returns the arguments that keep cargo to them.
vendored <- function(archive, stage) {
  unlink(file.path(stage, "vendor"), recursive = TRUE)
  utils::untar(archive, exdir = stage, tar = "internal")
  settings <- file.path(stage, "vendor", "config.toml")
  writeLines(
    c("source.crates-io.replace-with = 'packed'", "source.packed.directory = 'vendor'"), settings
  )
  # Cargo would otherwise write in the user's home.
  Sys.setenv(CARGO_HOME = file.path(stage, "home"))
  c("--frozen", "--config", settings)
}

# Rust's GNU toolchain links build scripts with libgcc_eh, which Rtools has within libgcc.
allow_for_rtools <- function(stage) {
  empty <- file.path(stage, "rtools", "libgcc_eh.a")
  dir.create(dirname(empty), showWarnings = FALSE)
  writeBin(charToRaw("!<arch>\n"), empty)
  Sys.setenv(LIBRARY_PATH = paste(Sys.getenv("LIBRARY_PATH"), dirname(empty), sep = ";"))
  Sys.setenv(CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER = "gcc")
}

main <- function(task, platform = character()) {
  workspace <- find_workspace(package)
  check_rust(file.path(workspace, "Cargo.toml"))
  target <- target_folder()
  stage <- file.path(target, "r-sources")
  own <- file.path(package, "src", "rust")
  archive <- file.path(own, "vendor.tar.xz")
  mirror(workspace_files(workspace), workspace, file.path(stage, "workspace"))
  mirror(c("Cargo.toml", files_within(own, "src")), own, file.path(stage, "rust"))
  # In a checkout the workspace's lock file fixes every version that it knows, and cargo adds savvy.
  lock <- file.path(if (file.exists(archive)) own else workspace, "Cargo.lock")
  copy(lock, file.path(stage, "rust", "Cargo.lock"))
  if (.Platform$OS.type == "windows") allow_for_rtools(stage)

  profile <- Sys.getenv("PHYLONULL_PROFILE", "release")
  arguments <- c(
    task, "--profile", profile, "--target-dir", target,
    "--jobs", Sys.getenv("CARGO_BUILD_JOBS", "2"),
    "--manifest-path", file.path(stage, "rust", "Cargo.toml"),
    # Read as configuration, the workspace's manifest gives its profiles.
    "--config", file.path(stage, "workspace", "Cargo.toml"),
    if (file.exists(archive)) vendored(archive, stage),
    sprintf("--target=%s", platform),
    if (task == "clippy") c("--", "-D", "warnings")
  )
  if (system2("cargo", shQuote(arguments)) != 0) {
    fail("cargo ", task, " failed", sprintf("; it may need `rustup target add %s`", platform))
  }
  if (task == "build") {
    folder <- paste(c(target, platform, if (profile == "dev") "debug" else profile), collapse = "/")
    copy(file.path(folder, "libphylonull_r.a"), file.path(package, "src", "libphylonull_r.a"))
  }
}

do.call(main, as.list(commandArgs(trailingOnly = TRUE)))

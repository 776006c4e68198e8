# Where the package's Rust comes from, and copies of it.

fail <- function(...) stop(..., call. = FALSE)

copy <- function(from, to) {
  dir.create(dirname(to), showWarnings = FALSE, recursive = TRUE)
  if (!file.copy(from, to, overwrite = TRUE, copy.mode = FALSE)) fail("cannot write ", to)
}

files_within <- function(root, folder) {
  file.path(folder, dir(file.path(root, folder), recursive = TRUE))
}

# The repository's crates lie beside the package in a checkout, and within it in a tarball.
find_workspace <- function(package) {
  places <- file.path(package, c("..", "src/workspace"))
  places <- places[file.exists(file.path(places, "crates", "phylonull-job", "Cargo.toml"))]
  if (length(places) == 0) {
    fail(
      "this copy of phylonull lacks its Rust crates. Install from a whole clone or from a ",
      "released tarball, or run `Rscript bootstrap.R` in the clone's r/ before `R CMD build`"
    )
  }
  places[[1]]
}

# What the package needs of them.
workspace_files <- function(workspace) {
  crates <- file.path("crates", paste0("phylonull", c("", "-io", "-job", "-plot")))
  sources <- lapply(file.path(crates, "src"), files_within, root = workspace)
  c("Cargo.toml", "Cargo.lock", file.path(crates, "Cargo.toml"), unlist(sources))
}

# Leaves `to` with just these files of `from`. It rewrites only those that differ.
mirror <- function(files, from, to) {
  unlink(file.path(to, setdiff(dir(to, recursive = TRUE), files)))
  same <- tools::md5sum(file.path(from, files)) == tools::md5sum(file.path(to, files))
  for (file in files[!same %in% TRUE]) copy(file.path(from, file), file.path(to, file))
}

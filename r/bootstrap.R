# Copies the repository's crates into the package, as `R CMD build` takes this folder alone.
# r-universe runs it first, and so do pak and remotes, through pkgbuild.

source("tools/sources.R")
workspace <- find_workspace(".")
mirror(workspace_files(workspace), workspace, "src/workspace")

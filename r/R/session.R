# What is said once in a session.

told <- new.env()

# Says where a result differs from that of the package whose call this is.
tell_difference <- function(topic, ...) {
  if (is.null(told[[topic]])) {
    told[[topic]] <- TRUE
    message(..., ". See vignette(\"from-picante\"); this is said once.")
  }
}

.onLoad <- function(libname, pkgname) {
  for (peer in c("picante", "PhyloMeasures")) setHook(packageEvent(peer, "attach"), tell_masking)
}

tell_masking <- function(peer, ...) {
  places <- match(paste0("package:", c(peer, "phylonull")), search())
  if (isTRUE(places[[1]] < places[[2]])) {
    packageStartupMessage(
      peer, " was attached after phylonull, so its functions of the same names now answer, not ",
      "phylonull's. Put library(phylonull) last; in this session, run ",
      "detach(\"package:phylonull\") first."
    )
  }
}

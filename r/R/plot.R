# Quick looks at a result in base graphics. They use the columns alone, so a subset plots too.

plot.phylonull <- function(x, ...) {
  has <- function(...) !anyNA(vapply(c(...), function(role) column_of(x, role), ""))
  draw <- if (has("Bin", "Process", "Weight")) {
    plot_bins
  } else if (has("Group", "Process", "Share")) {
    plot_shares
  } else if (all(names(process_colours) %in% names(x))) {
    plot_mean_shares
  } else if (has("FirstSample", "SecondSample")) {
    plot_pairs
  } else if (has("Richness", "NullMean", "NullSd") && !has("Sample")) {
    plot_moments
  } else if (has("Richness", "EffectSize")) {
    plot_samples
  }
  if (is.null(draw)) {
    return(NextMethod())
  }
  draw(x, ...)
  invisible(x)
}

colours <- c(low = "#0072b2", neither = "#7d8791", high = "#d55e00", band = "#dde3e9")

process_colours <- c(
  variable_selection = "#d55e00", homogeneous_selection = "#0072b2",
  dispersal_limitation = "#e6b450", homogenizing_dispersal = "#8fcdf0", undominated = "#c3c9cf"
)

# The name of a result's first column with one of these roles, or of its median across trees; or NA.
column_of <- function(x, roles) {
  with_role <- function(role) {
    names <- names(which(column_roles == role))
    intersect(names(x), c(names, paste0(names, "_median")))
  }
  unlist(lapply(roles, with_role))[1]
}

# That column's values, or NULL.
values_of <- function(x, role) {
  name <- column_of(x, role)
  if (!is.na(name)) x[[name]]
}

role_of <- function(name) column_roles[[sub("_median$", "", name)]]

# Calls a plotting function with the user's arguments in place of ours.
with_defaults <- function(draw, defaults, ..., main = NULL) {
  given <- list(...)
  do.call(draw, c(defaults[!names(defaults) %in% names(given)], given))
  # Above the key.
  graphics::title(main, line = 2.6)
}

need_values <- function(values, name) {
  if (all(is.na(values))) fail("there is nothing to plot, as no row has a value of ", name)
}

# A legend in the top margin, where it hides no data.
key <- function(...) {
  corners <- graphics::par("usr")
  graphics::legend(
    mean(corners[1:2]), corners[[4]], ...,
    xjust = 0.5, yjust = 0, bty = "n", xpd = NA, cex = 0.8
  )
}

plot_samples <- function(x, ...) {
  name <- column_of(x, "EffectSize")
  effect <- x[[name]]
  richness <- values_of(x, "Richness")
  need_values(effect + richness, name)
  unplaced <- sum(is.na(richness) & !is.na(effect))
  if (unplaced > 0) warn("samples whose richness differs among the trees are not drawn: ", unplaced)
  is_below <- function(role, level) {
    p <- values_of(x, role)
    if (is.null(p)) logical(nrow(x)) else (p < level) %in% TRUE
  }
  side <- 2 - is_below("PLower", 0.025) + is_below("PUpper", 0.025)
  marks <- c(25, 1, 24)
  measure <- column_labels[names(column_labels) %in% sub("_median$", "", column_of(x, "Observed"))]
  with_defaults(graphics::plot, list(
    x = richness, y = effect, ylim = range(0, effect, na.rm = TRUE), las = 1,
    pch = marks[side], col = colours[side], bg = colours[side],
    xlab = "Richness", ylab = paste(c("Standardised effect size", measure), collapse = " of ")
  ), ...)
  graphics::abline(h = 0, col = colours[["neither"]], lty = 2)
  if (!any(c("col", "pch") %in% ...names()) && any(is_below("PLower", Inf))) {
    labels <- c("Clustered, P < 0.05", "Not significant", "Overdispersed, P < 0.05")
    key(labels, pch = marks, col = colours[1:3], pt.bg = colours[1:3], horiz = TRUE)
  }
}

plot_moments <- function(x, ...) {
  need_one_tree(x)
  x <- x[order(values_of(x, "Richness")), ]
  richness <- values_of(x, "Richness")
  mean <- values_of(x, "NullMean")
  sd <- values_of(x, "NullSd")
  need_values(mean, column_of(x, "NullMean"))
  quantiles <- as.matrix(x[grepl("^q[0-9]", names(x))])
  band <- c(mean - sd, rev(mean + sd))
  with_defaults(graphics::plot, list(
    x = richness, y = mean, type = "n", ylim = range(band, quantiles, na.rm = TRUE),
    las = 1, xlab = "Richness", ylab = "Value under the null"
  ), ...)
  graphics::polygon(c(richness, rev(richness)), band, col = colours[["band"]], border = NA)
  graphics::lines(richness, mean, type = if (nrow(x) > 1) "l" else "p")
  if (ncol(quantiles) > 0) {
    graphics::matlines(richness, quantiles, lty = 2, col = colours[["low"]])
  }
  key(
    c("Mean", "Mean \u00b1 sd", if (ncol(quantiles) > 0) "Quantiles"),
    col = c("black", colours[c("band", "low")]), lty = c(1, 1, 2), lwd = c(1, 8, 1), horiz = TRUE
  )
}

need_one_tree <- function(x) {
  trees <- unique(values_of(x, "Tree"))
  if (length(trees) > 1) {
    fail("this plot shows one tree; choose its rows, as with x[x$tree == ", trees[[1]], ", ]")
  }
}

plot_pairs <- function(x, ...) {
  need_one_tree(x)
  name <- column_of(x, c("Process", "EffectSize", "RankIndex"))
  if (is.na(name)) fail("there is nothing to plot, as the result has lost its index")
  # UniFrac without a null shows its values.
  is_alone <- all(is.na(values_of(x, "NullMean"))) && role_of(name) == "EffectSize"
  if (is_alone && !is.null(values_of(x, "NullMean"))) name <- column_of(x, "Observed")
  values <- x[[name]]
  need_values(values, name)
  if (role_of(name) == "Observed") {
    breaks <- c(-1e300, 1:4 / 5, 1e300)
    fills <- grDevices::colorRampPalette(c("#f2f2f2", colours[["high"]]))(5)
    labels <- c(paste(name, "< 0.2"), paste(breaks[2:4], "to", breaks[3:5]), "> 0.8")
  } else if (role_of(name) == "Process") {
    values <- match(values, names(process_colours))
    fills <- process_colours
    breaks <- seq(0.5, length(fills) + 0.5)
    labels <- chartr("_", " ", names(fills))
  } else {
    limits <- if (role_of(name) == "RankIndex") c(0.5, 0.95) else c(1, 2)
    breaks <- c(-1e300, -rev(limits), limits, 1e300)
    fills <- grDevices::colorRampPalette(c(colours[["low"]], "#f2f2f2", colours[["high"]]))(5)
    labels <- c(
      paste(name, "<", breaks[[2]]), paste(breaks[2:4], "to", breaks[3:5]), paste(">", breaks[[5]])
    )
  }
  first <- values_of(x, "FirstSample")
  second <- values_of(x, "SecondSample")
  samples <- unique(c(first, second))
  places <- cbind(match(first, samples), match(second, samples))
  square <- matrix(NA_real_, length(samples), length(samples))
  square[rbind(places, places[, 2:1])] <- values
  steps <- seq_along(samples)
  with_defaults(graphics::image, list(
    x = steps, y = steps, z = square[, rev(steps)], col = fills, breaks = breaks, axes = FALSE,
    xlab = "", ylab = "", useRaster = length(samples) > 200
  ), ...)
  graphics::axis(1, steps, samples, tick = FALSE, las = 2, line = -0.7, cex.axis = 0.7)
  graphics::axis(2, steps, rev(samples), tick = FALSE, las = 2, line = -0.7, cex.axis = 0.7)
  if (!any(c("col", "breaks") %in% ...names())) {
    key(labels, fill = fills, border = NA, ncol = if (role_of(name) == "Process") 3 else 5)
  }
}

plot_shares <- function(x, ...) {
  need_one_tree(x)
  share <- values_of(x, "Share")
  need_values(share, column_of(x, "Share"))
  groups <- values_of(x, "Group")
  groups <- factor(groups, unique(groups))
  processes <- factor(values_of(x, "Process"), names(process_colours))
  shares <- tapply(share, list(processes, groups), sum)
  shares[is.na(shares)] <- 0
  labels <- sub(" vs ", "\nvs ", levels(groups), fixed = TRUE)
  # Summaries of bins give every process all of a group's pairs.
  counts <- unique(data.frame(groups, x[names(x) %in% column_of(x, "Count")])[!is.na(processes), ])
  is_mean <- NCOL(counts) == 2 && nrow(counts) == nlevels(groups) && nrow(x) > nrow(counts)
  title <- if (is_mean) "Mean share of a pair's abundance" else "Share of pairs"
  plot_processes(shares, list(names.arg = labels, ylab = title), ...)
}

plot_mean_shares <- function(x, ...) {
  need_one_tree(x)
  shares <- colMeans(x[names(process_colours)], na.rm = TRUE)
  need_values(shares, "a share")
  plot_processes(cbind(shares), list(names.arg = "All pairs", ylab = "Share"), ...)
}

# Each bin's weight over all the pairs, or its mean over the groups, split by process.
plot_bins <- function(x, ...) {
  need_one_tree(x)
  weight <- values_of(x, c("Contribution", "Weight"))
  need_values(weight, column_of(x, "Weight"))
  bins <- values_of(x, "Bin")
  processes <- factor(values_of(x, "Process"), names(process_colours))
  weights <- tapply(weight, list(processes, factor(bins, unique(bins))), sum, default = 0)
  labels <- list(xlab = "Bin", ylab = "Share of the abundance", space = 0)
  plot_processes(weights / sum(weights), labels, ...)
}

# Stacked bars, from a row for each process.
plot_processes <- function(heights, labels, ...) {
  defaults <- list(height = heights, col = process_colours, border = NA, las = 1, cex.names = 0.8)
  with_defaults(graphics::barplot, c(defaults, labels), ...)
  if (!"col" %in% ...names()) {
    key(chartr("_", " ", names(process_colours)), fill = process_colours, border = NA, ncol = 3)
  }
}

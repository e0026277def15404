# MRC and cross-section LAD as an R user would write them for the paper's Design 1: vectorised,
# without the pairs of weight zero, and with all that does not depend on the coefficients computed
# once. The searches are DEoptim's defaults on [-10, 10]. Each job prints one line of numbers.
#
#   Rscript baseline.R mrc_deoptim|mrc_optimize|lad_deoptim SAMPLE.csv   CPU seconds, then estimates
#   Rscript baseline.R lad_criteria SAMPLE.csv MODULE REPLICATION THETA...
#       the LAD criterion at DEoptim's estimate and at THETA. For speed, the search evaluates the
#       criterion through MODULE; the two values are computed here.
suppressMessages(library(DEoptim))

kernel4 <- function(u) (3 - u^2) * dnorm(u) / 2
kernel6 <- function(u) (15 - 10 * u^2 + u^4) * dnorm(u) / 8

by_deoptim <- function(f, dimension = 1) {
  control <- DEoptim.control(trace = FALSE)
  unname(DEoptim(f, rep(-10, dimension), rep(10, dimension), control)$optim$bestmem)
}
by_optimize <- function(f) optimize(f, c(-10, 10))$minimum

# Every pair of one who chose and one who did not.
discordant <- function(chose) {
  list(i = rep(which(chose), times = sum(!chose)), m = rep(which(!chose), each = sum(chose)))
}

product_kernel <- function(variables, i, m, kernel, factor) {
  weight <- 1
  for (x in variables) {
    h <- factor * sd(x)
    weight <- weight * kernel((x[i] - x[m]) / h) / h
  }
  weight
}

mrc <- function(d, search) {
  n <- nrow(d)
  good <- function(chose, x1, x2, other1, other2) {
    p <- discordant(chose)
    keep <- other2[p$i] == other2[p$m] & x2[p$i] != x2[p$m]
    i <- p$i[keep]
    m <- p$m[keep]
    matched <- list(other1, d$w_1, d$w_2, d$s_1)
    weight <- product_kernel(matched, i, m, kernel6, n^(-1 / 8) * log(n)^(1 / 6))
    list(weight = weight, level = x1[i] - x1[m], slope = x2[i] - x2[m])
  }
  maximise <- function(p) search(function(b) -sum(p$weight * sign(p$level + b * p$slope)))
  beta <- maximise(Map(c, good(d$d1 == 1, d$x1_1, d$x1_2, d$x2_1, d$x2_2),
                       good(d$d2 == 1, d$x2_1, d$x2_2, d$x1_1, d$x1_2)))
  p <- discordant(d$d1 == 1 & d$d2 == 1)
  matched <- list(d$x1_1 + beta * d$x1_2, d$x2_1 + beta * d$x2_2, d$s_1)
  weight <- product_kernel(matched, p$i, p$m, kernel4, 2 * n^(-1 / 4) * log(n)^(1 / 4))
  gap <- function(x) x[p$i] - x[p$m]
  c(beta, maximise(list(weight = weight, level = gap(d$w_1), slope = gap(d$w_2))))
}

# Returns the criterion, as a function of (beta, gamma, rho1, rho2).
lad_criterion <- function(d) {
  n <- nrow(d)
  weight <- 1
  for (x in d[c("x1_1", "x2_1", "w_1", "w_2", "s_1")]) {
    weight <- weight * kernel4(outer(x, x, "-") / (1.06 * sd(x) * n^(-1 / 13)))
  }
  for (x in d[c("x1_2", "x2_2")]) weight <- weight * ifelse(outer(x, x, "=="), 1 - 1 / n, 1 / n)
  p <- weight %*% outer(d$d1 + 2 * d$d2, 0:3, "==") / rowSums(weight)

  i <- sequence(1:(n - 1))
  m <- rep(2:n, 1:(n - 1))
  # A pair's loss depends only on the signs of its three indices: one column for each pattern.
  loss <- matrix(4, length(i), 8)
  for (choice in 0:3) {
    dp <- p[i, choice + 1] - p[m, choice + 1]
    rising <- c(0, 1, 2, 7)[choice + 1]
    loss[, rising + 1] <- loss[, rising + 1] + abs(1 - dp) + abs(dp) - 1
    loss[, 8 - rising] <- loss[, 8 - rising] + abs(dp) + abs(1 + dp) - 1
  }
  loss <- as.vector(t(loss))
  first <- 8L * seq_along(i) - 7L
  function(theta) {
    v1 <- d$x1_1 + theta[1] * d$x1_2 + theta[3] * d$s_1
    v2 <- d$x2_1 + theta[1] * d$x2_2 + theta[4] * d$s_1
    vb <- d$w_1 + theta[2] * d$w_2
    sum(loss[first + (v1[i] > v1[m]) + 2L * (v2[i] > v2[m]) + 4L * (vb[i] > vb[m])])
  }
}

arguments <- commandArgs(trailingOnly = TRUE)
d <- read.csv(arguments[2])
set.seed(1)
timed <- function(job) c(sum(system.time(estimates <- job)[c("user.self", "sys.self")]), estimates)
cat(sprintf("%.12g", switch(arguments[1],
  mrc_deoptim = timed(mrc(d, by_deoptim)),
  mrc_optimize = timed(mrc(d, by_optimize)),
  lad_deoptim = timed(by_deoptim(lad_criterion(d), 4)),
  lad_criteria = {
    dyn.load(arguments[3])
    .C("lad_prepare", as.integer(arguments[4]))
    theirs <- by_deoptim(function(theta) .C("lad_value", theta, value = 0)$value, 4)
    criterion <- lad_criterion(d)
    c(criterion(theirs), criterion(as.numeric(arguments[5:8])))
  }
)), "\n")

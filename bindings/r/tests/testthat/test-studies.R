test_that("it says how to get the right command", {
  former <- Sys.getenv("BUNDLESIM")
  on.exit(Sys.setenv(BUNDLESIM = former))
  old <- tempfile()
  Sys.setenv(BUNDLESIM = old)
  expect_error(command_path(), "cannot find.*run build")
  writeLines(c("#!/bin/sh", "echo bundlesim 1.0.0"), old)
  Sys.chmod(old)
  expect_error(command_path(), "says 'bundlesim 1.0.0'")
})

skip_without_command()

test_that("reproduce gives data frames and a page", {
  results <- quietly(reproduce("1A", replications = 2, out = tempfile(fileext = ".h5")))
  first <- subset(results$replications, n == 250 & parameter == "beta")
  bias <- subset(summary(results), n == 250 & parameter == "beta" & statistic == "MBIAS")
  expect_equal(bias$value, mean(first$estimate - first$truth))
  expect_output(print(results), "Table 1A")
  expect_match(readLines(show_page(results, viewer = identity), 1), "<!DOCTYPE", ignore.case = TRUE)
})

test_that("a function is an estimator, with what it uses", {
  power <- function(x, k) if (k == 0) 1 else x * power(x, k - 1)
  shifts <- seq(0.1, 5, 0.1)
  mine <- local({
    scale <- 1 / 3
    function(data, options) c(beta = scale * power(data$x1_1[1], options$k) + shifts[3])
  })
  entries <- list("logit", own = list(script = mine, k = 1:2))
  study <- list(experiments = list(design = "design1", n = 100, estimators = entries))
  results <- quietly(run(study, replications = 2, threads = 1, out = tempfile(fileext = ".h5")))
  rows <- subset(results$replications, estimator == "own" & tuning == "k=2" & replication == 2)
  expected <- mine(generate("design1", 100, replication = 2), list(k = 2))
  expect_identical(rows$estimate, unname(expected))
})

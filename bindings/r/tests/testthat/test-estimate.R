skip_without_command()

goods <- list(a = c("x1_1", "x1_2"), b = c("x2_1", "x2_2"))
logit <- function(data, ...) {
  quietly(estimate(data, "logit", goods = goods, choice = c("d1", "d2"), sign = 1, ...))
}
data <- generate("logit", 400)

test_that("a data frame gives the fit of the command's own file, to the bit", {
  file <- tempfile(fileext = ".csv")
  processx::run(command_path(), c("generate", "logit", "--n", "400"), stdout = file)
  expect_identical(coef(logit(data, common = "s_1")), coef(logit(file, common = "s_1")))

  saved <- tempfile(fileext = ".RData")
  save(data, goods, file = saved)
  expect_identical(coef(logit(saved)), coef(logit(file)))
  other <- data
  save(data, other, file = saved)
  expect_error(logit(saved), "holds data, other")
})

test_that("numbers are written and read to the bit", {
  set.seed(1)
  x <- c(0.1, 1e5, rnorm(20000) * 10^runif(20000, -30, 30))
  expect_identical(read_frame(paste(c("x", number_text(x)), collapse = "\n"))$x, x)
  expect_identical(jsonlite::fromJSON(to_json(list(a = x[1:9]))), list(a = x[1:9]))
})

test_that("the methods agree with one another", {
  fit <- logit(data, common = "s_1")
  terms <- tidy(fit)
  expect_identical(terms$term, c("beta", "rho1", "rho2"))
  expect_equal(terms$std.error^2, unname(diag(vcov(fit))))
  expect_equal(terms$conf.high, terms$estimate + qnorm(0.975) * terms$std.error)
  expect_equal(confint(fit, "beta", 0.9), stats::confint.default(fit, "beta", 0.9))
  expect_equal(c(nobs(fit), glance(fit)$nobs), c(400, 400))
  expect_equal(coef(summary(fit))[, "Estimate"], coef(fit))
  expect_output(print(summary(fit)), "data.csv", fixed = TRUE)
  expect_output(print(fit), "rho2")
})

test_that("a factor becomes indicators, with its first level as the base", {
  data$region <- factor(data$id %% 3, c(7, 2, 0, 1))
  data$zero <- data$region == 0
  data$one <- data$region == 1
  expect_equal(coef(logit(data, common = "region")), coef(logit(data, common = c("zero", "one"))))
})

test_that("errors and warnings keep their text", {
  expect_error(generate("desgn1", 5), "^unknown design 'desgn1'", class = "bundlesim_error")
  told <- capture_warnings(
    fit <- estimate(data[1:60, ], "mrc", options = list(bootstrap = 9), quiet = TRUE)
  )
  expect_identical(told, fit$details$warnings)
  expect_gt(length(told), 0)
})

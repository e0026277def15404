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
  areas <- c("EU", "NA", "AS")
  data$region <- factor(areas[data$id %% 31 %/% 10 + 1], areas)
  fit <- logit(data, common = "region")
  expect_equal(nobs(fit), sum(!is.na(data$region)))
  expect_identical(tidy(fit)$regressor[2:3], c("region=NA", "region=AS"))
})

test_that("dates are days, and 64-bit integers stay apart", {
  data$days <- data$id %% 50
  expected <- coef(logit(data, common = "days", person = "id"), constants = TRUE)
  # The bits of these doubles are the integers from 2^62 + 1 on.
  data$id <- structure(2 + data$id * 2^-51, class = "integer64")
  dates <- as.Date("1960-01-01") + data$days
  for (days in list(dates, as.POSIXct(dates), as.difftime(data$days, units = "days"))) {
    data$days <- days
    expect_identical(coef(logit(data, common = "days", person = "id"), constants = TRUE), expected)
  }
})

test_that("terms can be named by their regressors, and the constants join them", {
  fit <- logit(data, common = c("s_1", "w_1"), by_regressor = TRUE)
  terms <- tidy(fit, constants = TRUE, conf.level = 0.9)
  expect_identical(terms$term, paste0(terms$utility, ": ", terms$regressor))
  expect_identical(terms$term[c(3, 8)], c("a: w_1", "a+b: (constant)"))
  expect_identical(tidy(fit, by_regressor = FALSE)$term[3], "rho1_2")
  expect_equal(diag(vcov(fit, constants = TRUE)), stats::setNames(terms$std.error^2, terms$term))
  expect_true(isSymmetric(vcov(fit, constants = TRUE)))
  expect_equal(terms$p.value, 2 * pnorm(-abs(terms$statistic)))
  expect_equal(terms$conf.high, terms$estimate + qnorm(0.95) * terms$std.error)
  expect_equal(AIC(fit), -2 * fit$details$criterion + 2 * 9)
  expect_error(logLik(quietly(estimate(data, "mrc", options = list(bootstrap = 0)))), "no likel")
})

test_that("errors and warnings keep their text", {
  expect_error(generate("desgn1", 5), "^unknown design 'desgn1'", class = "bundlesim_error")
  told <- capture_warnings(
    fit <- estimate(data[1:60, ], "mrc", options = list(bootstrap = 9), quiet = TRUE)
  )
  expect_identical(told, fit$details$warnings)
  expect_gt(length(told), 0)
})

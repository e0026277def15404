# Beta as a ratio of slopes in a binary choice model of good 1, with a delta-method interval.
fit <- function(data, options) {
  model <- glm(d1 ~ x1_1 + x1_2 + s_1, binomial(options$link), data)
  slopes <- coef(model)
  beta <- slopes[["x1_2"]] / slopes[["x1_1"]]
  gradient <- c(0, -beta, 1, 0) / slopes[["x1_1"]]
  se <- sqrt(sum(gradient * vcov(model) %*% gradient))
  ends <- beta + qnorm(c(0.025, 0.975)) * se
  list(beta = list(value = beta, lower = ends[1], upper = ends[2], standard_error = se))
}

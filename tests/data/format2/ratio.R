fit <- function(data, options) {
  slopes <- coef(lm(d1 ~ x1_1 + x1_2, data))
  list(beta = slopes[[3]] / slopes[[2]])
}

# A probit with the residual of the price as a control (Rivers and Vuong 1988), over both goods.
# x1_1 and x2_1 are minus the prices, and the extra columns cost_1 and cost_2 are their instruments.
fit <- function(data, options) {
  bought <- c(data$d1, data$d2)
  price <- -c(data$x1_1, data$x2_1)
  quality <- c(data$x1_2, data$x2_2)
  first <- lm(price ~ quality + c(data$cost_1, data$cost_2))
  shock <- residuals(first)
  second <- glm(bought ~ price + quality + shock, binomial("probit"))
  slopes <- as.list(coef(second))

  # The control is an estimate itself, which adds to the variance unless its slope is 0.
  plain <- vcov(second)
  shift <- slopes$shock * crossprod(second$weights * model.matrix(second), model.matrix(first))
  variance <- plain + plain %*% shift %*% vcov(first) %*% t(shift) %*% plain
  beta <- -slopes$quality / slopes$price
  gradient <- c(0, -beta, -1, 0) / slopes$price

  index <- predict(second)
  z <- slopes$shock / sqrt(plain["shock", "shock"])
  list(
    beta = list(value = beta, standard_error = sqrt(sum(gradient * variance %*% gradient))),
    corr = sin(atan(slopes$shock * sigma(first))),
    price_effect = mean(pnorm(index + slopes$price) - pnorm(index)),
    exogeneity = list(value = z, p_value = 2 * pnorm(-abs(z)))
  )
}

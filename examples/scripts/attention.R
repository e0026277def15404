# A design in which some people never think of buying the two goods together.
constants <- list(inattentive = 0.2)
truth <- list(beta = 1, gamma = 1, rho1 = 1, rho2 = 1, rhob = 0)

generate <- function(n, constants) {
  data <- data.frame(
    x1_1 = rlogis(n), x1_2 = rbinom(n, 1, 1 / 3), x2_1 = rlogis(n), x2_2 = rbinom(n, 1, 1 / 3),
    w_1 = rlogis(n), w_2 = rnorm(n), s_1 = rnorm(n)
  )
  first <- data$x1_1 + truth$beta * data$x1_2 + truth$rho1 * data$s_1 + rnorm(n)
  second <- data$x2_1 + truth$beta * data$x2_2 + truth$rho2 * data$s_1 + rnorm(n)
  both <- first + second + rbeta(n, 2, 2) * (data$w_1 + truth$gamma * data$w_2)
  both[runif(n) < constants$inattentive] <- -Inf
  choice <- max.col(cbind(0, first, second, both), "first") - 1
  cbind(d1 = choice %% 2, d2 = choice %/% 2, data)
}

# market.gnep and dense.gnep as a user of nleqslv would write them: the Fischer-Burmeister equations for a box, and their
# Jacobian, by hand. The shared constraint is divided by N.
#
#     Rscript peer_nleqslv.R market|dense N
#
# Prints the solve's seconds and the answer as JSON.
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[2])
i <- seq_len(n)

if (arguments[1] == "market") {
  lower <- rep(0, n); upper <- 2 + (3 * i) %% 11; start <- rep(1, n)
  weight <- 0.5 + ((5 * i) %% 13) / 12; limit <- 2 * n; cost <- 1 + (7 * i) %% 19
  price <- function(x) 60 * (n / sum(x))^(1 / 1.1)
  slopes <- function(x) cost + x * (price(x) / (1.1 * sum(x)) + 2 / upper) - price(x)
  curvatures <- function(x) {
    fall <- price(x) / (1.1 * sum(x))
    matrix(fall - x * fall * (1 + 1 / 1.1) / sum(x), n, n) + diag(fall + 2 / upper)
  }
} else {
  lower <- rep(-1, n); upper <- rep(1, n); start <- rep(0, n)
  weight <- rep(1, n); limit <- -n / 10
  coupling <- sin(outer(i, i) + i) / sqrt(n)
  diag(coupling) <- 2
  slopes <- function(x) 3 * cos(i) + drop(coupling %*% x)
  curvatures <- function(x) coupling
}

fischer <- function(a, b) {
  root <- pmax(sqrt(a^2 + b^2), 1e-300)
  list(value = a + b - root, da = 1 - a / root, db = 1 - b / root)
}

pieces <- function(z) {
  x <- z[i]
  inner <- fischer(upper - x, -(slopes(x) + weight * z[n + 1]))
  list(inner = inner, outer = fischer(x - lower, -inner$value), shared = fischer(z[n + 1], (limit - sum(weight * x)) / n))
}

equations <- function(z) with(pieces(z), c(outer$value, shared$value))

jacobian <- function(z) with(pieces(z), {
  top <- outer$db * inner$db * cbind(curvatures(z[i]), weight)
  top[cbind(i, i)] <- top[cbind(i, i)] + outer$da + outer$db * inner$da
  rbind(top, c(-shared$db * weight / n, shared$da))
})

library(nleqslv)
seconds <- system.time(
  found <- nleqslv(c(start, 0), equations, jacobian, method = "Newton", global = "gline", control = list(ftol = 1e-8, xtol = 1e-14))
)[["elapsed"]]
cat(sprintf('{"seconds": %g, "iterations": %d, "first": %.12g, "multiplier": %.12g}\n', seconds, found$iter, found$x[1], found$x[n + 1]))
quit(status = as.integer(found$termcd != 1))

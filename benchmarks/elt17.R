# The model average of elt17.py, with mgcv and MASS. Prints CPU seconds and the weight on Gompertz.
suppressMessages({library(mgcv); library(MASS)})
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])
rows <- rows[rows$sex == arguments[2] & rows$age >= 1 & rows$age < max(rows$age) & rows$exposure > 0, ]
validates <- rows$year == median(unique(rows$year))

# Each fit is a function from ages to rates, and a dispersion.
fit_body <- function(young) {
  ages <- length(unique(young$age))
  if (ages == 0) return(NULL)
  term <- if (ages >= 3) sprintf("s(age, bs = 'cr', k = %d)", min(40, ages)) else c("1", "age")[ages]
  formula <- as.formula(paste("deaths ~ offset(log(exposure)) +", term))
  fit <- gam(formula, family = nb(), data = young, method = "REML")
  list(mx = function(age) exp(predict(fit, data.frame(age, exposure = 1))), theta = fit$family$getTheta(TRUE))
}
fit_tail <- list(
  gompertz = function(old) {
    fit <- suppressWarnings(glm.nb(deaths ~ age + offset(log(exposure)), data = old))
    list(mx = function(age) exp(coef(fit)[1] + coef(fit)[2] * age), theta = fit$theta)
  },
  logistic = function(old) {
    centre <- weighted.mean(old$age, old$deaths)
    rate <- function(p, age) plogis(p[1] + p[2] * (age - centre) / 10)
    cost <- function(p) -sum(dnbinom(old$deaths, mu = old$exposure * rate(p, old$age), size = exp(p[3]), log = TRUE))
    p <- optim(c(-1, 1, 5), cost, method = "L-BFGS-B", lower = c(-20, -20, -4.6), upper = c(20, 20, 16.1))$par
    list(mx = function(age) rate(p, age), theta = exp(p[3]))
  }
)
score <- function(fit, part) {
  if (nrow(part) == 0) return(0)
  sum(dnbinom(part$deaths, mu = part$exposure * fit$mx(part$age), size = fit$theta, log = TRUE))
}

began <- proc.time()
training <- rows[!validates, ]
validation <- rows[validates, ]
scores <- sapply(seq_len(max(rows$age) - 4), function(x0) {
  body <- score(fit_body(training[training$age < x0, ]), validation[validation$age < x0, ])
  sapply(fit_tail, function(fit) {
    tryCatch(body + score(fit(training[training$age >= x0, ]), validation[validation$age >= x0, ]), error = function(e) -Inf)
  })
})
weights <- exp(scores - max(scores)) / sum(exp(scores - max(scores)))
matters <- scores > apply(scores, 1, max) + log(1e-9)
average <- 0
for (x0 in which(colSums(matters) > 0)) {
  young <- fit_body(rows[rows$age < x0, ])$mx(seq_len(x0 - 1))
  for (form in names(which(matters[, x0]))) {
    average <- average + weights[form, x0] * c(young, fit_tail[[form]](rows[rows$age >= x0, ])$mx(x0:110))
  }
}
cat(sum((proc.time() - began)[1:2]), sum(weights["gompertz", ]), average[100], "\n")

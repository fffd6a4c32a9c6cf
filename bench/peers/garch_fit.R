# Fits a Gaussian GARCH(1,1) to the returns in a file with two R packages.
# Prints the least seconds of tseries::garch, the least seconds of fGarch::garchFit, and fGarch's log-likelihood.
suppressMessages({
  library(tseries)
  library(fGarch)
})
returns <- scan(commandArgs(trailingOnly = TRUE)[1], quiet = TRUE)

least <- function(runs, work) {
  min(replicate(runs, {
    start <- Sys.time()
    work()
    as.numeric(Sys.time() - start, units = "secs")
  }))
}

# tseries fits no mean, so it is given the centred returns.
centred <- returns - mean(returns)
fit_fgarch <- function() garchFit(~ garch(1, 1), data = returns, trace = FALSE)
tseries_seconds <- least(100, function() suppressWarnings(garch(centred, order = c(1, 1), trace = FALSE)))
cat(sprintf("%.9f %.9f %.6f\n", tseries_seconds, least(4, fit_fgarch), -fit_fgarch()@fit$llh))

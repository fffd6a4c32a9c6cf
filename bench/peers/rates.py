"""Prints the seconds and the result of an exact CIR fit (cir FILE), or of a Bermudan swaption by regression (bermudan)."""
import sys
import time

import numpy as np
from scipy.optimize import minimize
from scipy.stats import ncx2

ACCRUAL, FORWARD, STRIKE, VOLATILITY, FIRST, RATES = 0.25, 0.1, 0.1, 0.2, 4, 44


def fit_cir(rates):
    def loss(logs):
        alpha, kappa, sigma = np.exp(logs)
        decay = np.exp(-kappa / 12)
        scale = sigma**2 * (1 - decay) / (4 * kappa)
        return -ncx2.logpdf(rates[1:], 4 * kappa * alpha / sigma**2, rates[:-1] * decay / scale, scale=scale).sum()

    return -minimize(loss, np.log([0.05, 0.1, 0.06]), method="L-BFGS-B").fun - (len(rates) - 1) * np.log(100)


def simulate(paths, random):
    """Yields the deflated swap, its deflated annuity and the regressors on each exercise date, under the spot measure."""
    interest, bank = np.full((RATES, paths), ACCRUAL * FORWARD), np.ones(paths)
    variance = VOLATILITY**2 * ACCRUAL
    for date in range(1, RATES):
        bank, interest = bank / (1 + interest[0]), interest[1:]
        normals = random.standard_normal(paths // 2)
        move = np.sqrt(variance) * np.concatenate([normals, -normals]) - variance / 2
        drift = variance * np.cumsum(interest / (1 + interest), axis=0)
        predicted = interest * np.exp(move + drift)
        interest = interest * np.exp(move + (drift + variance * np.cumsum(predicted / (1 + predicted), axis=0)) / 2)
        if date >= FIRST:
            bonds = np.cumprod(1 / (1 + interest), axis=0)
            annuity = ACCRUAL * bonds.sum(axis=0)
            s, libor = np.log((1 - bonds[-1]) / annuity / STRIKE), np.log(interest[0] / ACCRUAL / STRIKE)
            basis = np.array([np.ones(paths), s, s * s, s * s * s, s * s * s * s, libor, libor * libor, libor * s])
            yield bank * (1 - bonds[-1] - STRIKE * annuity), bank * annuity, basis


def price_bermudan():
    random, rules, values = np.random.default_rng(1), [], np.zeros(33_280)
    for swap, annuity, basis in reversed(list(simulate(len(values), random))):
        weighted = basis * (annuity * (swap > 0))
        rules.insert(0, np.linalg.lstsq(weighted @ basis.T, weighted @ (values / annuity), rcond=1e-12)[0])
        values = np.where((swap > 0) & (swap > annuity * (rules[0] @ basis)), swap, values)
    total = 0
    for _ in range(50):
        payoffs = np.zeros(2000)
        for rule, (swap, annuity, basis) in zip(rules, simulate(len(payoffs), random)):
            payoffs = np.where((payoffs == 0) & (swap > 0) & (swap > annuity * (rule @ basis)), swap, payoffs)
        total += payoffs.mean() / 50
    return total


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


if sys.argv[1] == "cir":
    series = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1, usecols=1) / 100
    print(*min(timed(lambda: fit_cir(series)) for _ in range(5)))
else:
    print(*min(timed(price_bermudan) for _ in range(2)))

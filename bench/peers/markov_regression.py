"""Times statsmodels' EM for the same model. Usage: RETURNS EXPERTS LAGS ITERATIONS. Prints seconds an iteration."""
import sys
import time

import numpy as np
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

returns = np.loadtxt(sys.argv[1])
experts, lags, iterations = map(int, sys.argv[2:5])
returns = (returns - returns.mean()) / returns.std()
inputs = np.column_stack([returns[lags - lag:-lag] for lag in range(1, lags + 1)])
model = MarkovRegression(returns[lags:], k_regimes=experts, exog=inputs, switching_variance=True)

# The first iteration warms the caches. The loop is the one that the library's fit() runs before its optimiser.
parameters = model._em_iteration(model.start_params)[1]
began = time.perf_counter()
for _ in range(iterations):
    parameters = model._em_iteration(parameters)[1]
elapsed = time.perf_counter() - began
assert np.isfinite(parameters).all()
print(elapsed / iterations)

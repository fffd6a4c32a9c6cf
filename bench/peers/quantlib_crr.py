"""Times QuantLib's American put on a Cox-Ross-Rubinstein tree.

Usage: quantlib_crr.py STEPS SPOT STRIKE DAYS RATE VOLATILITY
Prints the least seconds of one price, and the price.
"""

import sys
import time

import QuantLib as ql

REPEATS = 20

steps, spot, strike, days, rate, volatility = (float(text) for text in sys.argv[1:])
today = ql.Date(2, 1, 2024)
ql.Settings.instance().evaluationDate = today
day_count = ql.Actual365Fixed()
process = ql.BlackScholesProcess(
    ql.QuoteHandle(ql.SimpleQuote(spot)),
    ql.YieldTermStructureHandle(ql.FlatForward(today, rate, day_count)),
    ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), volatility, day_count)),
)
option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, strike), ql.AmericanExercise(today, today + int(days)))

least = float("inf")
for _ in range(REPEATS):
    # A new engine discards the cached price.
    option.setPricingEngine(ql.BinomialVanillaEngine(process, "crr", int(steps)))
    start = time.perf_counter()
    price = option.NPV()
    least = min(least, time.perf_counter() - start)

print(least, price)

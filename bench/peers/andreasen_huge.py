"""Times QuantLib's Andreasen-Huge calibration. Usage: QUOTES SPOT RATE DIVIDEND, with a line "maturity strike volatility" a quote.

Prints the least seconds of several runs, and the root mean squared error in volatility.
"""
import sys
import time

import QuantLib as ql

quotes = [tuple(map(float, line.split())) for line in open(sys.argv[1])]
spot, rate, dividend = map(float, sys.argv[2:5])
today = ql.Date(2, 10, 1995)
ql.Settings.instance().evaluationDate = today


def curve(level):
    return ql.YieldTermStructureHandle(ql.FlatForward(today, level, ql.Actual365Fixed()))


def option(maturity, strike):
    side = ql.Option.Call if strike >= spot else ql.Option.Put
    return ql.VanillaOption(ql.PlainVanillaPayoff(side, strike), ql.EuropeanExercise(today + round(365 * maturity)))


targets = ql.CalibrationSet()
for maturity, strike, volatility in quotes:
    targets.push_back((option(maturity, strike), ql.SimpleQuote(volatility)))

least = float("inf")
for _ in range(15):
    began = time.perf_counter()
    fit = ql.AndreasenHugeVolatilityInterpl(targets, ql.QuoteHandle(ql.SimpleQuote(spot)), curve(rate), curve(dividend))
    fit.calibrationError()
    least = min(least, time.perf_counter() - began)

surface = ql.AndreasenHugeVolatilityAdapter(fit)
errors = [surface.blackVol(round(365 * maturity) / 365, strike) - volatility for maturity, strike, volatility in quotes]
print(least, (sum(error * error for error in errors) / len(errors)) ** 0.5)

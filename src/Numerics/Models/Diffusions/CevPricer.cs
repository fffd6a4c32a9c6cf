using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Models.Diffusions;

/// <summary>dS = b S dt + sigma0 * S0 * (S / S0)^alpha dW, absorbed at zero. At alpha = 1 it is Black-Scholes, in closed form.</summary>
internal sealed record CevPricer(double Sigma0, double Alpha, int Steps) : SlicePricer
{
    // Below this (1 - alpha) * deviation the series is long, while the expansion around Black-Scholes is as good.
    private const double NearlyLognormal = 0.002;

    public override double Volatility => Sigma0;

    private double Power => 1 - Alpha;

    private EarlyExercise EarlyExercise => new(Sigma0, Alpha, Steps);

    protected override SlicePricer Scaled(double factor) => this with { Sigma0 = Sigma0 * factor };

    protected override SliceCost CostOfPass(Slice slice)
    {
        var trees = slice.IsAmerican ? EarlyExercise.Seconds : 0;
        return new(trees, trees + (Power == 0 ? 2e-7 : 5e-6));
    }

    protected override bool GivesVegaAndRho(Slice slice) => Power == 0 && !slice.IsAmerican;

    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var european = Array.ConvertAll(slice.Contracts, contract =>
            slice.WithGreeks ? EuropeanValue(contract, slice.Market) : new OptionValue(EuropeanPrice(contract, slice.Market, Sigma0)));
        return slice.IsAmerican ? EarlyExercise.Value(slice.Contracts, slice.Market, european, slice.WithGreeks, cancellation) : european;
    }

    private OptionValue EuropeanValue(Contract contract, FlatMarket market)
    {
        if (Power == 0)
        {
            return Black.Value(contract, market, Sigma0);
        }

        // The diffusion stays as it is when the spot moves, so sigma0 * spot^(1 - alpha) is held fixed.
        (double, double) At(double ratio) =>
            (market.Spot * ratio, EuropeanPrice(contract, market with { Spot = market.Spot * ratio }, Sigma0 * Math.Pow(ratio, -Power)));
        var bump = Math.Clamp(0.005 * Sigma0 * Math.Sqrt(contract.Maturity), 1e-6, 1e-3);
        var value = OptionValue.Through(At(1 - bump), At(1), At(1 + bump));
        var diffusion = 0.5 * Math.Pow(Sigma0 * market.Spot, 2) * value.Gamma;
        return value with { Theta = (market.Rate * value.Price) - (market.Carry * market.Spot * value.Delta) - diffusion };
    }

    private double EuropeanPrice(Contract contract, FlatMarket market, double sigma0)
    {
        // The forward is a CEV martingale on a clock that the carry slows down.
        var (strike, forward) = (contract.Strike, market.Forward(contract.Maturity));
        var deviation = sigma0 * Math.Sqrt(contract.Maturity * Elementary.ExpRel(-2 * market.Carry * Power * contract.Maturity));
        var moneyness = Power * Math.Log(strike / forward);
        var skew = Power * deviation;
        if (skew < NearlyLognormal && Math.Abs(moneyness) < 0.5)
        {
            // Hagan and Woodward's equivalent Black volatility, with the leading term of the next order.
            var correction = skew * skew * ((Math.Exp(-moneyness) / 24) - (deviation * deviation / 96));
            var equivalent = deviation / Elementary.ExpRel(moneyness) * (1 + correction);
            return market.Discount(contract.Maturity) * Black.Undiscounted(contract.Sign, forward, strike, equivalent);
        }

        // Schroder's formula, for the side that is out of the money.
        var y = 1 / (skew * skew);
        var x = y * Math.Exp(2 * moneyness);
        var isCall = strike >= forward;
        var assetLeg = forward * NoncentralChiSquare.Tail(x, 2 + (1 / Power), y, upper: isCall);
        var cashLeg = strike * NoncentralChiSquare.Tail(y, 1 / Power, x, upper: !isCall);
        var timeValue = Math.Max(isCall ? assetLeg - cashLeg : cashLeg - assetLeg, 0);
        return market.Discount(contract.Maturity) * (contract.Payoff(forward) + timeValue);
    }
}

using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>European options on a <see cref="PriceMap"/>, with the local volatility and the default probability beside each.</summary>
/// <param name="FittedExpiry">The maturity of the smile that it was fitted to, if any.</param>
internal sealed record MapPricer(AnchoredMap Model, ForwardCurve Curve, double? FittedExpiry) : SlicePricer
{
    // In deviations to maturity.
    private const double SpotBump = 0.01;

    public override double Volatility => Model.VolatilityAt(Curve.Spot);

    public override string? Warning(Slice slice) => Extrapolation(slice.Maturity);

    public string? Extrapolation(double maturity) => maturity > FittedExpiry + 1e-4
        ? $"The price is extrapolated beyond the fitted smile, at {FittedExpiry:G4} years."
        : null;

    public override Func<Contract, PriceDetails> Details(Slice slice)
    {
        var curve = Model.Map.At(slice.Maturity);
        var unit = Model.Anchor * Math.Exp(slice.Market.Carry * slice.Maturity);
        double? defaults = double.IsFinite(Model.Map.Floor)
            ? Model.Map.DefaultProbability(Model.StartAt(Curve.Spot), slice.Maturity)
            : null;
        return contract => new PriceDetails
        {
            LocalVolatility = curve.LocalVolatility(curve.Invert(contract.Strike / unit)),
            DefaultProbability = defaults,
        };
    }

    protected override SlicePricer Scaled(double factor) => this with { Model = (AnchoredMap)Model.Scaled(factor) };

    protected override SliceCost CostOfPass(Slice slice) => new(5e-4, 1e-5);

    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var (market, maturity, volatility) = (slice.Market, slice.Maturity, Volatility);
        var (curve, unit) = (Model.Map.At(Model.ClockAt(maturity)), Model.Anchor * Math.Exp(market.Carry * maturity));
        var ladder = new SpotLadder(market.Spot, market.Spot * Math.Min(SpotBump * volatility * Math.Sqrt(maturity), 0.01), Own: 1);
        double[] starts = [.. Enumerable.Range(0, 3).Select(rung => Model.StartAt(ladder[rung]))];
        return Array.ConvertAll(slice.Contracts, contract =>
        {
            // The side that is out of the money keeps its digits, and parity gives the other.
            var side = contract.Strike >= market.Forward(maturity) ? 1 : -1;
            double Price(int rung)
            {
                var gain = (ladder[rung] * Math.Exp(market.Carry * maturity)) - contract.Strike;
                var outside = unit * curve.MeanPayoff(side, contract.Strike / unit, starts[rung], 0);
                return market.Discount(maturity) * (outside + (side == contract.Sign ? 0 : contract.Sign * gain));
            }

            var value = slice.WithGreeks ? ladder.Through(Price) : new OptionValue(Price(1));
            return value with { Theta = ExoticBatch.Theta(value, Curve, volatility) };
        });
    }
}

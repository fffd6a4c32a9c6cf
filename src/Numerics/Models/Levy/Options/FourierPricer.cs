using System.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>
/// European options on S = F exp(omega t + X) for any <see cref="LevyLaw"/>, by Lewis's formula:
/// call = discount (F - K / pi Re ∫ exp(izx + T psi(z)) / (z (z + i)) dz), with x = ln(F / K) + omega T.
/// </summary>
/// <param name="Size">A factor on every jump, for vega.</param>
internal sealed record FourierPricer(LevyLaw Law, double Size = 1) : SlicePricer
{
    // That of the spot is in deviations to maturity, and that of time a share.
    private const double SpotBump = 2e-3;
    private const double TimeBump = 1e-3;

    // An integral is dear to set up and not thread-safe, so each pass borrows one that an earlier pass has put back.
    private readonly System.Collections.Concurrent.ConcurrentBag<FourierIntegral> _spare = [];

    public override double Volatility { get; } = Size * Math.Sqrt(Law.Cumulants.Variance);

    /// <summary>omega, which makes the mean of exp(omega t + X) one.</summary>
    public double Correction => -Law.Exponent(new Complex(0, -Size)).Real;

    /// <summary>The density of X after a time, at each value.</summary>
    public static double[] Density(LevyLaw law, double time, double[] values)
    {
        var integral = new FourierIntegral(law.Exponent, 0, _ => 1);
        return Array.ConvertAll(values, value => integral.At(-value, time) / Math.PI);
    }

    protected override SlicePricer Scaled(double factor) => new FourierPricer(Law, Size * factor);

    protected override string? Check(Slice slice) => Law.WhyNoMean is { } rule ? $"The price has no finite mean: {rule}." : null;

    protected override SliceCost CostOfPass(Slice slice) => new(2e-5, slice.WithGreeks ? 6e-6 : 2e-6);

    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var integral = _spare.TryTake(out var spare)
            ? spare
            : new(z => Law.Exponent(Size * z), 0.5, z => 1 / (z * (z + Complex.ImaginaryOne)));
        var correction = Correction;
        double Price(Contract contract, double spot, double maturity)
        {
            var forward = spot * Math.Exp(slice.Market.Carry * maturity);
            var capped = contract.Strike / Math.PI * integral.At(Math.Log(forward / contract.Strike) + (correction * maturity), maturity);
            var timeValue = Math.Min(forward, contract.Strike) - Math.Max(capped, 0);
            return slice.Market.Discount(maturity) * (contract.Payoff(forward) + Math.Max(timeValue, 0));
        }

        var values = Array.ConvertAll(slice.Contracts, contract => slice.WithGreeks
            ? WithGreeks((spot, maturity) => Price(contract, spot, maturity), slice.Market.Spot, slice.Maturity)
            : new OptionValue(Price(contract, slice.Market.Spot, slice.Maturity)));
        _spare.Add(integral);
        return values;
    }

    private OptionValue WithGreeks(Func<double, double, double> price, double spot, double maturity)
    {
        var gap = spot * Math.Clamp(SpotBump * Volatility * Math.Sqrt(maturity), 1e-6, 0.01);
        (double, double) At(double moved) => (moved, price(moved, maturity));
        var decay = price(spot, maturity * (1 - TimeBump)) - price(spot, maturity * (1 + TimeBump));
        return OptionValue.Through(At(spot - gap), At(spot), At(spot + gap)) with { Theta = decay / (2 * TimeBump * maturity) };
    }
}

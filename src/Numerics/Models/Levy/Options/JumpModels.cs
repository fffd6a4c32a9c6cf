using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>Compound Poisson prices with normal jumps.</summary>
internal sealed class NormalJumpsModel : LevyQuoteModel
{
    public override string Id => "normal-jumps";

    public override string Summary => "Compound Poisson with normal jumps";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } =
    [
        new("intensity", "a year", "Mean number of jumps.") { Minimum = 0, Maximum = 1e7 },
        new("jumpSigma", "return", "Standard deviation of one jump.") { Minimum = 0, Maximum = 5 },
    ];

    protected override LevyLaw CreateLaw(double[] values) => new NormalJumps(values[0], values[1]);

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([new(1e-3, 1e5), new(1e-5, 5)], uniform =>
        {
            var intensity = 2 * Math.Pow(100, uniform[0]);
            return [intensity, volatility / Math.Sqrt(intensity)];
        });
    }
}

/// <summary>Compound Poisson prices with exponential rises and falls.</summary>
internal sealed class ExponentialJumpsModel : LevyQuoteModel
{
    public override string Id => "exponential-jumps";

    public override string Summary => "Compound Poisson with exponential rises and falls";

    public override IReadOnlyList<ParameterInfo> Parameters { get; } =
    [
        new("intensityUp", "a year", "Mean number of rises.") { Minimum = 0, Maximum = 1e7 },
        new("decayUp", "per return", "One over the mean rise; above 1.") { Minimum = 1 },
        new("intensityDown", "a year", "Mean number of falls.") { Minimum = 0, Maximum = 1e7 },
        new("decayDown", "per return", "One over the mean fall.") { Minimum = 1e-3 },
    ];

    protected override LevyLaw CreateLaw(double[] values) => new ExponentialJumps(values[0], values[1], values[2], values[3]);

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([new(1e-3, 1e4), new(1.01, 1e4), new(1e-3, 1e4), new(0.1, 1e4)], uniform =>
        {
            var (up, down) = (5 * Math.Pow(10, uniform[1]), Math.Pow(20, uniform[0]));
            return [up, 1.5 + (2 * Math.Sqrt(up) / volatility), down, 2 * Math.Sqrt(down) / volatility];
        });
    }
}

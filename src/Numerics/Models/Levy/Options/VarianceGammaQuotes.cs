using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>The side of <see cref="VarianceGammaModel"/> that is fitted to quotes.</summary>
internal sealed class VarianceGammaQuotes(Model onReturns, IReadOnlyList<ParameterInfo> parameters) : LevyQuoteModel
{
    public override string Id => onReturns.Id;

    public override string Summary => onReturns.Summary;

    public override IReadOnlyList<ParameterInfo> Parameters => parameters;

    protected override LevyLaw CreateLaw(double[] values) => new VarianceGamma(values[0], values[1], values[2]);

    protected override IEnumerable<(string, object?)> Facts(LevyLaw law) => ((VarianceGamma)law).Facts;

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new(
            [new(1e-4, 10), new(1e-5, 20), new(-50, 50)],
            uniform => [volatility * (0.7 + (0.3 * uniform[1])), 0.02 * Math.Pow(30, uniform[0]), -volatility * uniform[2]]);
    }
}

using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>The side of <see cref="NormalInverseGaussianModel"/> that is fitted to quotes.</summary>
internal sealed class NormalInverseGaussianQuotes(Model onReturns, IReadOnlyList<ParameterInfo> parameters) : LevyQuoteModel
{
    private const double Steepest = 1e4;

    public override string Id => onReturns.Id;

    public override string Summary => onReturns.Summary;

    public override IReadOnlyList<ParameterInfo> Parameters => parameters;

    protected override LevyLaw CreateLaw(double[] values) => new NormalInverseGaussian(values[0], values[1], values[2]);

    protected override QuoteSearchSpace Space(QuoteSet quotes, CalibrationOptions options)
    {
        var volatility = quotes.TypicalVolatility();
        return new([new(0.51, Steepest), new(-Steepest, Steepest) { IsStretched = true }, new(1e-5, 1e4)], uniform =>
        {
            var beta = options.Pinned.GetValueOrDefault("beta");
            var alpha = options.Pinned.GetValueOrDefault("alpha", Math.Abs(beta) + 2 + (Math.Pow(6, uniform[0]) / volatility));
            return [alpha, -Math.Max(0.6 * uniform[1] * alpha, 1.01 - alpha), alpha * volatility * volatility];
        });
    }
}

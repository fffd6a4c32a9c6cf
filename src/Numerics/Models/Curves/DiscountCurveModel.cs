using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.Curves;

/// <summary>Stores one day's curve under an instrument's name, for any pricer to use in place of a flat rate.</summary>
internal sealed class DiscountCurveModel : CurveModel
{
    public const string Name = "discount-curve";

    private static readonly ParameterInfo Maturity = new("maturity", "years", "The maturities that were quoted.") { CanBeGiven = false };
    private static readonly ParameterInfo ZeroRate =
        new("zeroRate", "a year", "The zero rate at each, continuously compounded.") { CanBeGiven = false };

    public override string Id => Name;

    public override string Summary => "Discount factors from one row of yields or from given forwards";

    public override IReadOnlyList<Setting> Settings => [];

    public override IReadOnlyList<ParameterInfo> Parameters => [Maturity, ZeroRate];

    protected override Computation<Fit> Estimate(YieldCurves curves, Range rows, CalibrationOptions options)
    {
        var points = curves.CurveAt(rows.End.Value - 1).Points;
        return Computation.Done(new Fit
        {
            Observations = points.Count,
            Parameters = new Dictionary<string, ParameterValue>
            {
                [Maturity.Name] = points.Select(point => point.Maturity).ToArray(),
                [ZeroRate.Name] = points.Select(point => point.Rate).ToArray(),
            },
            FreeParameters = points.Count,
        });
    }
}

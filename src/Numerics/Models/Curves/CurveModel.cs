using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Curves;

/// <summary>A model that is fitted to a history of curves. Its fit keeps the last curve of the window.</summary>
internal abstract class CurveModel : Model
{
    private const int MostRowsShown = 40;
    private const int ChartPoints = 360;

    public sealed override DataKind Data => DataKind.Curve;

    public sealed override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        if (options.Test is not null)
        {
            throw new InputException($"{Id} is not scored on a test window. Leave out --test-from and --test-to.");
        }

        var curves = (YieldCurves)data;
        var (start, end) = curves.Locate(options.Training);
        var (curve, time) = (curves.CurveAt(end - 1), curves.Times.IsEmpty ? (DateTime?)null : curves.Times[end - 1]);
        return Estimate(curves, start..end, options).Select<IReadOnlyList<Outcome<Fit>>>(fit =>
        [
            new(
                fit with
                {
                    From = fit.From ?? time,
                    To = time,
                    AsOf = time,
                    Curve = curve.Points,
                    Warnings = [.. curve.WarningsOn(options.Training.To), .. fit.Warnings],
                },
                null),
        ]);
    }

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var curve = DiscountCurve.Of(fit.Curve!);
        var shown = fit.Curve!.Chunk(1 + ((fit.Curve!.Count - 1) / MostRowsShown)).Select(points => points[^1].Maturity).ToList();
        yield return new Table(
            "Discount curve",
            [new("years", "G4"), new("discount", "F6"), new("zero rate", "F6"), new("forward", "F6")],
            shown.Prepend(0).Zip(shown, (from, to) => new object[] { to, curve.Discount(to), curve.Zero(to), curve.Forward(from, to) }))
        {
            Note = "Rates are continuously compounded. A forward runs from the maturity above.",
        };
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var curve = DiscountCurve.Of(fit.Curve!);
        var step = curve.LastMaturity / ChartPoints;
        double[] years = [.. Enumerable.Range(1, ChartPoints).Select(point => point * step)];
        yield return new Chart("Discount curve", "years", "rate",
        [
            new Trace("zero rate", TraceStyle.Line, years, Array.ConvertAll(years, curve.Zero)),
            new Trace("forward", TraceStyle.Line, years, Array.ConvertAll(years, end => curve.Forward(end - step, end))),
        ]);
    }

    /// <param name="rows">The curves in the window; at least one.</param>
    protected abstract Computation<Fit> Estimate(YieldCurves curves, Range rows, CalibrationOptions options);
}

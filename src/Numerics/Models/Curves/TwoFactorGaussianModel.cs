using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Curves;

/// <summary>A fit's account of itself: its targets, and the model in the short rate r and the slope v.</summary>
internal sealed record TwoFactorDiagnostics(RateMoments Targets, double Beta, double SigmaR, double SigmaV);

/// <summary>Five parameters from three volatilities and two correlations, which are given or measured on a history of curves.</summary>
internal sealed class TwoFactorGaussianModel : CurveModel
{
    // As a share of a volatility, or as a correlation.
    private const double LargestMiss = 1e-4;
    private const int ChartPoints = 120;

    private static readonly Setting<double> Maturities =
        List("maturities", 0.01, 100, "The years of the two long rates.", standard: "2,10");

    private static readonly Setting<double> Volatilities =
        List("volatilities", 1e-6, 0.2, "Of the short rate and the two long ones, as 0.008 for 80 bp; by default from the history.");

    private static readonly Setting<double> Correlations =
        List("correlations", -1, 1, "Of the two long rates with the short rate; by default from the history.");

    public override string Id => "two-factor-gaussian";

    public override string Summary => "Two Gaussian factors that match the volatilities and correlations of three rates";

    public override IReadOnlyList<Setting> Settings => [Maturities, Volatilities, Correlations];

    public override IReadOnlyList<ParameterInfo> Parameters =>
    [
        new("sigma1", "rate a root year", "Volatility of the slow factor.") { Minimum = 1e-8, Maximum = 1 },
        new("sigma2", "rate a root year", "Volatility of the fast factor.") { Minimum = 1e-8, Maximum = 1 },
        new("a1", "a year", "The speed at which the slow factor reverts.") { Minimum = 0, Maximum = 50 },
        new("a2", "a year", "The speed at which the fast factor reverts.") { Minimum = 0, Maximum = 50 },
        new("rho", "", "The correlation of their moves.") { Minimum = -0.9999, Maximum = 0.9999 },
    ];

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var (model, targets) = (ModelOf(fit), fit.Diagnostics.To<TwoFactorDiagnostics>().Targets);
        var rows = targets.Maturities.Prepend(0).Select((maturity, index) => new object[]
        {
            maturity, targets.Volatilities[index], model.Volatility(maturity), index == 0 ? 1 : targets.Correlations[index - 1],
            model.Correlation(maturity), model.Loadings(maturity).First, model.Loadings(maturity).Second,
            model.RotatedLoadings(maturity).R, model.RotatedLoadings(maturity).V,
        });
        Column[] columns =
        [
            "years", new("volatility", "F6"), new("model", "F6"), new("correlation", "F4"), new("model", "F4"),
            new("B1", "F3"), new("B2", "F3"), new("Br", "F3"), new("Bv", "F3"),
        ];
        return
        [
            EstimateTable(fit),
            Table.OfFacts("In the short rate and the slope", ("beta", model.Beta), ("sigma r", model.SigmaR), ("sigma v", model.SigmaV)),
            new Table("Zero rates", columns, rows) { Note = "Each B is the rate's move for a unit of one factor." },
            .. base.Describe(fit),
        ];
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var (model, targets) = (ModelOf(fit), fit.Diagnostics.To<TwoFactorDiagnostics>().Targets);
        double[] years = [.. Enumerable.Range(0, ChartPoints + 1).Select(point => 2 * targets.Maturities[1] * point / ChartPoints)];
        Chart Beside(string title, Func<double, double> fitted, double[] wanted) => new(title, "years", "",
        [
            new Trace("model", TraceStyle.Line, years, [.. years.Select(fitted)]),
            new Trace("target", TraceStyle.Points, [0, .. targets.Maturities], wanted),
        ]);
        return
        [
            Beside("Volatility of zero rates", model.Volatility, targets.Volatilities),
            Beside("Correlation with the short rate", model.Correlation, [1, .. targets.Correlations]),
            .. base.Plot(fit, data),
        ];
    }

    protected override Computation<Fit> Estimate(YieldCurves curves, Range rows, CalibrationOptions options)
    {
        var maturities = Values(options.Settings, Maturities, 2)!;
        var (volatilities, correlations) = (Values(options.Settings, Volatilities, 3), Values(options.Settings, Correlations, 2));
        if (maturities[0] >= maturities[1])
        {
            throw new InputException($"The setting 'maturities' must rise, but is {Text.Of(maturities[0])},{Text.Of(maturities[1])}.");
        }

        return Computation.Shard(cancellation =>
        {
            const string Remedy = "Or give --set volatilities=X,Y,Z and --set correlations=X,Y.";
            var moves = volatilities is null || correlations is null ? new ZeroRateMoves(curves, rows, Remedy, cancellation) : null;
            var shortest = moves?.Maturities.DefaultIfEmpty(curves.Maturities[0]).First() ?? 0;
            var targets = new RateMoments(
                maturities,
                volatilities ?? [.. maturities.Prepend(shortest).Select(moves!.Volatility)],
                correlations ?? [.. maturities.Select(maturity => moves!.Correlation(shortest, maturity))]);
            return Solve(targets, options, cancellation) with { From = moves?.From, Observations = moves?.Count ?? Parameters.Count };
        });
    }

    private static Setting<double> List(string name, double least, double most, string help, string? standard = null) =>
        Setting.Number(name, null, least, most, help) is var one
            ? one with { TakesList = true, Info = one.Info with { Default = standard } }
            : one;

    // The same value may stand twice, which a list of choices would drop.
    private static double[]? Values(SettingValues settings, Setting<double> setting, int count) =>
        (settings.Given.GetValueOrDefault(setting.Name) ?? setting.Info.Default)?.Split(',') switch
        {
            null => null,
            var items when items.Length == count => [.. items.SelectMany(setting.ParseList)],
            var items => throw new InputException($"The setting '{setting.Name}' takes {count} numbers, but has {items.Length}."),
        };

    private TwoFactorGaussian ModelOf(Fit fit) => TwoFactorGaussian.Of([.. Parameters.Select(own => fit.Parameters[own.Name].Number)]);

    private Fit Solve(RateMoments targets, CalibrationOptions options, CancellationToken cancellation)
    {
        if (!Array.TrueForAll(targets.Volatilities, volatility => volatility > 0))
        {
            throw new InputException("One of the three rates never moves, so it has no volatility to match.");
        }

        var pins = new Pins(Parameters.Select(parameter => parameter.Name), options.Pinned);
        var (model, miss, stop) = TwoFactorGaussian.Calibrate(targets, pins, cancellation);
        ParameterValue[] values = [model.Sigma1, model.Sigma2, model.A1, model.A2, model.Rho];
        return new Fit
        {
            Observations = Parameters.Count,
            Parameters = Parameters.Select(parameter => parameter.Name).Zip(values).ToDictionary(),
            FreeParameters = pins.Free.Length,
            Warnings = miss <= LargestMiss ? [] : [$"No such model meets all five targets. The nearest misses one by {100 * miss:G2}%."],
            Diagnostics = Json.ToElement(new TwoFactorDiagnostics(targets, model.Beta, model.SigmaR, model.SigmaV)),
        }.StoppedBy(stop);
    }
}

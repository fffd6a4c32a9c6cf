using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>How a surface was found, and its range over the mesh, which the bounds on the knots do not limit.</summary>
internal sealed record SurfaceReport(
    StopReason Stop,
    int Evaluations,
    int KnotsOnBounds,
    double LowestVolatility,
    double HighestVolatility);

/// <summary>
/// Coleman, Li and Verma, "Reconstructing the unknown local volatility function": a spline fitted to all of a day's quotes.
/// </summary>
internal sealed class LocalVolatilityModel : QuoteModel
{
    private const int ProbesAnAxis = 41;

    private static readonly Setting<int> LevelKnots = Setting.Integer("level-knots", 12, 1, 40, "Knots in price; at most one a strike.");
    private static readonly Setting<int> TimeKnots = Setting.Integer("time-knots", 8, 1, 20, "Knots in time; at most one a maturity.");
    private static readonly Setting<double> Smoothing = Setting.Number("smoothing", 0.05, 0, 1000, "Weight of the surface's bends.");
    private static readonly Setting<SurfaceLoss> Loss =
        Setting.Choice("loss", SurfaceLoss.Volatility, "The errors whose squares are minimised.");
    private static readonly Setting<double> Lowest = Setting.Number(
        "min-volatility", null, 0.002, 10, "The least value at a knot. By default a quarter of the volatility at the money.");
    private static readonly Setting<double> Highest = Setting.Number(
        "max-volatility", null, 0.01, 100, "The greatest value at a knot. By default ten times the volatility at the money.");

    private static readonly ParameterInfo Levels = new("levels", "price", "Where the knots stand.") { CanBeGiven = false };
    private static readonly ParameterInfo Times = new("times", "years", "When the knots stand.") { CanBeGiven = false };
    private static readonly ParameterInfo Sigma = new("sigma", "a year", "Row j: the volatility at each level at time j.")
    {
        CanBeGiven = false,
    };

    public override string Id => "local-vol";

    public override string Summary => "Spline local volatility, fitted to the whole smile";

    public override IReadOnlyList<ParameterInfo> Parameters => [Levels, Times, Sigma];

    protected override IReadOnlyList<Setting> OwnSettings =>
        [LevelKnots, TimeKnots, Smoothing, Loss, Lowest, Highest, .. MonteCarloSettings.All];

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, ContractKind.American, .. DiffusionRoutes.Kinds];

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var (levels, times, values) = SurfaceOf(fit.Parameters);
        var table = new Table(
            "Local volatility at the knots",
            ["level", .. times.Knots.Select(time => new Column($"t = {time:F2}", "F3"))],
            levels.Knots.Select(IReadOnlyList<object?> (level, row) =>
                [level, .. times.Knots.Select((_, column) => values[(column * levels.Knots.Length) + row])]))
        {
            Note = "Knots at early times far from the spot are set by the smoothing, not by the quotes.",
        };
        return QuoteTables.Describe(fit).Prepend(table);
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var surface = SurfaceOf(fit.Parameters);
        var levels = Probes(surface.Levels);
        var traces = surface.Times.Knots.Select(time =>
            new Trace($"t = {time:F2}", TraceStyle.Line, levels, [.. levels.Select(level => surface.At(level, time))]));
        return base.Plot(fit, data).Prepend(new Chart("Local volatility", "price", "volatility", [.. traces]));
    }

    protected override Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options)
    {
        var settings = options.Settings;
        var typical = quotes.TypicalVolatility();
        var lowest = settings.Find(Lowest) ?? Math.Max(typical / 4, 2 * VolatilitySurface.Floor);
        var highest = settings.Find(Highest) ?? (10 * Math.Max(typical, lowest));
        if (lowest >= highest)
        {
            throw new InputException($"min-volatility, {lowest:G4}, must be under max-volatility, {highest:G4}.");
        }

        var start = StartOf(quotes, typical, options);
        return Computation
            .Shard(cancellation =>
                new SurfaceFit(quotes, settings.Get(Loss), settings.Get(Smoothing)).Run(start, lowest, highest, cancellation))
            .Select(search => FitOf(start with { Values = search.Point }, search, quotes, lowest, highest));
    }

    protected override IPriceBatch Batch(PricingInput input)
    {
        var pricer = new LocalVolatilityPricer(SurfaceOf(RequireFit(input).Parameters), input.Market);
        return SliceBatch.WithExotics(pricer, input, part =>
            DiffusionRoutes.For(new SplineDiffusion(pricer.Surface, pricer.Volatility), part));
    }

    // Knots crowd where quotes say most: near the spot, and at short maturities.
    private static VolatilitySurface StartOf(QuoteSet quotes, double typical, CalibrationOptions options)
    {
        static CardinalSplines Spaced(int count, double from, double to, Func<double, double> knotAt) =>
            new([.. Enumerable.Range(0, count).Select(knot => knotAt(double.Lerp(from, to, (double)knot / Math.Max(count - 1, 1))))]);
        var spot = quotes.Curve.Spot;
        List<double> strikes = [.. quotes.Quotes.Select(quote => quote.Contract.Strike).Distinct()];
        List<double> maturities = [.. quotes.Quotes.Select(quote => quote.Contract.Maturity).Distinct()];
        var core = 2 * typical * Math.Sqrt(maturities.Min());
        double Stretch(double strike) => Math.Asinh(Math.Log(strike / spot) / core);
        var levels = Spaced(
            Math.Min(options.Settings.Get(LevelKnots), strikes.Count),
            Stretch(strikes.Min()),
            Stretch(strikes.Max()),
            place => spot * Math.Exp(core * Math.Sinh(place)));
        var times = Spaced(Math.Min(options.Settings.Get(TimeKnots), maturities.Count), 0, Math.Sqrt(maturities.Max()), root =>
            root * root);
        var previous = options.Previous is { } fit ? SurfaceOf(fit.Parameters) : null;
        return new(levels, times, [.. times.Knots.SelectMany(_ => levels.Knots, (time, level) => previous?.At(level, time) ?? typical)]);
    }

    private static Fit FitOf(VolatilitySurface surface, LeastSquaresResult search, QuoteSet quotes, double lowest, double highest)
    {
        var probes = Probes(surface.Levels);
        var volatilities = new double[ProbesAnAxis * ProbesAnAxis];
        foreach (var (row, time) in Probes(surface.Times).Index())
        {
            surface.Along(time, probes, 1, volatilities.AsSpan(row * ProbesAnAxis, ProbesAnAxis));
        }

        var onBounds = surface.Values.Count(value => value <= lowest || value >= highest);
        var dips = volatilities.Min() <= VolatilitySurface.Floor;
        return new Fit
        {
            Observations = quotes.Quotes.Count,
            Parameters = new Dictionary<string, ParameterValue>
            {
                [Levels.Name] = surface.Levels.Knots,
                [Times.Name] = surface.Times.Knots,
                [Sigma.Name] = surface.Values.Chunk(surface.Levels.Knots.Length).ToArray(),
            },
            FreeParameters = surface.Values.Length,
            Warnings = dips ? ["The surface dips to its floor between knots. Raise --set smoothing."] : [],
            Diagnostics = Json.ToElement(
                new SurfaceReport(search.Stop, search.Evaluations, onBounds, volatilities.Min(), volatilities.Max())),
        }.StoppedBy(search.Stop);
    }

    private static double[] Probes(CardinalSplines axis) =>
        MathNet.Numerics.Generate.LinearSpaced(ProbesAnAxis, axis.Knots[0], axis.Knots[^1]);

    private static VolatilitySurface SurfaceOf(IReadOnlyDictionary<string, ParameterValue> parameters) => new(
        new CardinalSplines(parameters[Levels.Name].ToVector()),
        new CardinalSplines(parameters[Times.Name].ToVector()),
        [.. parameters[Sigma.Name].ToMatrix().SelectMany(row => row)]);
}

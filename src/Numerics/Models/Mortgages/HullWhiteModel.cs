using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Curves;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>A fit's account of itself: the volatility of each zero rate in the history.</summary>
internal sealed record HullWhiteDiagnostics(double[] Maturities, double[] Volatilities);

/// <summary>
/// Hull and White's model, in which mortgage pools are valued. A fit keeps a curve, and matches sigma B(T) to the volatilities
/// of the zero rates before it by least squares.
/// </summary>
internal sealed class HullWhiteModel : CurveModel, IMortgageModel
{
    // Prepayment must have stopped responding at both ends of the grid.
    private const double LeastReach = 0.04;

    private static readonly ParameterInfo A = new("a", "a year", "The speed at which a shock fades.") { Minimum = 0, Maximum = 5 };
    private static readonly ParameterInfo Sigma =
        new("sigma", "rate a root year", "The short rate's volatility, as 0.008 for 80 bp.") { Minimum = 0, Maximum = 0.05 };

    public override string Id => "hull-white";

    public override string Summary => "A Gaussian short rate on today's curve, for mortgage pools";

    public override IReadOnlyList<Setting> Settings => MortgageSettings.All;

    public override IReadOnlyList<ParameterInfo> Parameters => [A, Sigma];

    public static HullWhite RatesOf(CurveInput input) =>
        new(input.RequireCurve(), input.Model.Require(A.Name), input.Model.Require(Sigma.Name));

    public TimeSpan EstimateCost(CurveInput input)
    {
        var (settings, _) = (input.Model.Settings, RatesOf(input));
        var levin = 4e-6 * PoolValuer.GridOf(settings).Count * (settings.Get(MortgageSettings.NonTraded) ? 7 : 1);
        return TimeSpan.FromSeconds(levin + settings.Get(MortgageSettings.Accurate) switch
        {
            AccurateMode.None => 0,
            AccurateMode.ControlVariate => 0.02,
            _ => 0.02 + (3e-6 * settings.Get(MortgageSettings.Paths) * PoolValuer.GridOf(settings).Count),
        });
    }

    public IEnumerable<string> Warnings(CurveInput input) =>
        PoolValuer.GridOf(input.Model.Settings) is var grid && grid[grid.Count - 1] < LeastReach
            ? [$"The shocks reach only {grid[grid.Count - 1]:G4}. Under {LeastReach}, prices come out too high; raise grid-half."]
            : [];

    public Computation<IReadOnlyList<Outcome<PoolValue>>> Value(CurveInput input, IReadOnlyList<MortgagePool> pools)
    {
        var (rates, settings) = (RatesOf(input), input.Model.Settings);
        var mode = settings.Get(MortgageSettings.Accurate);
        List<Outcome<PoolValue>> ValueAll(CancellationToken cancellation)
        {
            var valuer = new PoolValuer(rates, settings);
            return
            [
                .. pools.Select(pool => Computation.Attempt(() =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return Computation.Done(valuer.Value(pool));
                }).Result),
            ];
        }

        Computation<Outcome<PoolValue>> Simulated(MortgagePool pool, Outcome<PoolValue> outcome) =>
            mode != AccurateMode.None && outcome.Value is { } levin && pool.CashFlows is null
            && PoolValuer.IsSimulated(mode, PoolTerms.Of(pool, settings))
                ? Computation.Attempt(() =>
                    AccurateValues.Simulate(rates, pool, levin, settings, input.Seed)
                        .Select(accurate => levin with { Accurate = accurate }))
                : Computation.Done(outcome);
        return Computation.Shard(ValueAll).Then(values => Computation.All(pools.Zip(values, Simulated)));
    }

    public IReadOnlyList<RateScenario> ShockRates(CurveInput input)
    {
        var (rates, grid) = (RatesOf(input), PoolValuer.GridOf(input.Model.Settings));
        double[] Path(double shock, double maturity) =>
        [
            .. rates.MeanZeroRates(maturity, HullWhite.MostMonths)
                .Select((mean, month) => mean + (rates.Loading(maturity) * shock * Math.Pow(rates.Persistence, month))),
        ];
        return
        [
            .. Enumerable.Range(0, grid.Count)
                .Select(node => new RateScenario(grid[node], Path(grid[node], HullWhite.Month), Path(grid[node], HullWhite.LongYears))),
        ];
    }

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var (rates, (maturities, volatilities)) = (RatesOf(new(ModelInput.Of(fit), null, 0)), fit.Diagnostics.To<HullWhiteDiagnostics>());
        var rows = maturities.Zip(volatilities, (years, seen) => new object[] { years, seen, rates.Sigma * rates.Loading(years) });
        return
        [
            EstimateTable(fit),
            new Table("Volatility of zero rates", [new("years", "G4"), new("history", "F6"), new("model", "F6")], rows),
            .. base.Describe(fit),
        ];
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var (rates, (maturities, volatilities)) = (RatesOf(new(ModelInput.Of(fit), null, 0)), fit.Diagnostics.To<HullWhiteDiagnostics>());
        var years = MathNet.Numerics.Generate.LinearSpaced(61, 0, rates.Curve.LastMaturity);
        return base.Plot(fit, data).Prepend(new Chart("Volatility of zero rates", "years", "rate a root year",
        [
            new Trace("model", TraceStyle.Line, years, Array.ConvertAll(years, maturity => rates.Sigma * rates.Loading(maturity))),
            .. maturities.Take(1).Select(_ => new Trace("history", TraceStyle.Points, maturities, volatilities)),
        ]));
    }

    protected override Computation<Fit> Estimate(YieldCurves curves, Range rows, CalibrationOptions options) =>
        Computation.Shard(cancellation =>
        {
            const string Remedy = "Or give --param a=X and --param sigma=Y.";
            var moves = options.Pinned.Count < Parameters.Count ? new ZeroRateMoves(curves, rows, Remedy, cancellation) : null;
            var seen = new HullWhiteDiagnostics([.. moves?.Maturities ?? []], [.. moves?.Maturities.Select(moves.Volatility) ?? []]);
            return seen.Maturities.Length + options.Pinned.Count >= Parameters.Count
                ? Match(seen, options.Pinned, cancellation) with { From = moves?.From, Observations = moves?.Count ?? 1 }
                : throw new InputException($"Too few maturities have a history to tell a from sigma. {Remedy}");
        });

    // The search is in a, and in sigma as a percentage.
    private Fit Match(HullWhiteDiagnostics seen, IReadOnlyDictionary<string, double> pinned, CancellationToken cancellation)
    {
        var pins = new Pins([A.Name, Sigma.Name], pinned);
        double[] Values(double[] point) => pins.Values(point, (axis, coordinate) => axis == 0 ? coordinate : 0.01 * coordinate);
        double[] Misses(double[] own) =>
        [
            .. seen.Maturities.Zip(seen.Volatilities, (years, volatility) =>
                100 * ((own[1] * TwoFactorGaussian.Loading(own[0], years)) - volatility)),
        ];
        var search = new LeastSquares(
            point => Misses(Values(point)), pins.OfFree(0, 0), pins.OfFree(A.Maximum!.Value, Sigma.Maximum!.Value / 0.01));
        var best = pins.Free.Length == 0 ? null : search.Minimise(pins.OfFree(0.03, 1), cancellation);
        var values = Values(best?.Point ?? []);
        return new Fit
        {
            Observations = 1,
            Parameters = new Dictionary<string, ParameterValue> { [A.Name] = values[0], [Sigma.Name] = values[1] },
            FreeParameters = pins.Free.Length,
            Warnings =
            [
                .. from axis in pins.Free
                   let own = Parameters[axis]
                   where values[axis] <= own.Minimum || values[axis] >= own.Maximum
                   select $"{own.Name} is on its bound, {values[axis]:G4}. One factor gives only volatilities that fall with maturity.",
            ],
            Diagnostics = Json.ToElement(seen),
        }.StoppedBy(best?.Stop ?? StopReason.Converged);
    }
}

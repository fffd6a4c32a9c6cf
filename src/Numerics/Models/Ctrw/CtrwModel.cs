using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>A fit's account of itself.</summary>
/// <param name="Autocorrelation">That of successive returns, which the model takes to be 0.</param>
/// <param name="VarianceRatio">The variance of a run of trades over the sum of their variances, which the model takes to be 1.</param>
internal sealed record CtrwDiagnostics(
    TradeCounts Trades, double MeanWait, double Autocorrelation, double VarianceRatio, EstimationReport Estimation);

/// <summary>
/// The continuous-time random walk of Scalas and Politi, for options that end within the day. Equation numbers are theirs.
/// </summary>
internal sealed class CtrwModel : TradeModel, IPricingModel
{
    private const int FewestWaits = 30;
    private const int ContractsPerShard = 256;

    // A log return is exact to a few parts in 1e16; a deviation below this is rounding.
    private const double SmallestDeviation = 1e-14;

    public override string Id => "ctrw";

    public override string Summary => "Intraday random walk with exponential, Weibull or Mittag-Leffler waits between trades";

    public override IReadOnlyList<Setting> Settings => [.. CtrwSettings.All, .. SessionSettings, .. EstimationSettings.All];

    public override IReadOnlyList<ParameterInfo> Parameters => CtrwSettings.Parameters;

    public double SecondsPerYear(SettingValues settings) => YearOf(settings);

    public TimeSpan EstimateCost(PricingInput input)
    {
        var walk = RandomWalk.Of(ModelInput.Of(input));
        var ages = input.Settings.Find(CtrwSettings.Elapsed) is null ? 1 : 100;
        return TimeSpan.FromSeconds(Shards(input).Sum(shard =>
        {
            var count = Math.Min(TradeCountLaw.MostTrades, walk.Waits.TypicalCount(shard[0].Contract.Maturity * YearOf(input.Settings)));
            return ((50 + (4 * Math.Sqrt(count))) * ((5e-5 * ages) + (2e-9 * count))) + (1e-7 * count * shard.Length);
        }));
    }

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input)
    {
        var walk = RandomWalk.Of(ModelInput.Of(input));
        var shards = Shards(input).ToList();
        return Computation
            .Map(shards, (shard, cancellation) => Value(walk, [.. shard.Select(entry => entry.Contract)], input, cancellation))
            .Select<IReadOnlyList<Valuation>>(partials =>
            [
                .. from pair in shards.SelectMany(shard => shard).Zip(partials.SelectMany(values => values))
                   orderby pair.First.Index
                   select pair.Second,
            ]);
    }

    public override IEnumerable<Tick> CreateTicks(ModelInput input, double start, RandomStream random) =>
        RandomWalk.Of(input).Ticks(random);

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<CtrwDiagnostics>();
        return EstimationTables.Describe(this, fit, diagnostics.Estimation).Prepend(Table.OfFacts(
            "Trades",
            [
                .. Facts(diagnostics.Trades),
                ("mean wait, seconds", Math.Round(diagnostics.MeanWait, 4)),
                ("autocorrelation of returns", Math.Round(diagnostics.Autocorrelation, 4)),
                ("variance ratio", Math.Round(diagnostics.VarianceRatio, 4)),
            ]));
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var law = RandomWalk.Of(ModelInput.Of(fit)).Waits;
        var hazards = TickSample.Of(SampleOf(fit, data)).Waits
            .SelectMany(wait => Enumerable.Repeat(-Math.Log(law.Survival(wait.Seconds)), wait.Count));
        var profiles = EstimationCharts.Profiles(fit.Diagnostics.To<CtrwDiagnostics>().Estimation);
        return [QuantileCharts.OfHazards("QQ plot of the waits", hazards), .. profiles];
    }

    protected override Computation<Fit> Estimate(TradeSample sample, CalibrationOptions options)
    {
        var ticks = TickSample.Of(sample);
        Check(ticks);
        var kinds = options.Settings.GetAll(CtrwSettings.Durations);
        foreach (var kind in kinds)
        {
            CtrwSettings.CheckShape(kind, options.Pinned.GetValueOrDefault(CtrwSettings.Shape));
        }

        return LikelihoodEngine.Maximize(kinds.Select(kind => new TickLikelihood(kind, ticks)), options).Select(estimate =>
        {
            var meanWait = ticks.Waits.Sum(wait => wait.Seconds * wait.Count) / ticks.Returns.Length;
            var diagnostics = new CtrwDiagnostics(sample.Counts, meanWait, ticks.Autocorrelation(1), ticks.VarianceRatio, estimate.Report);
            return estimate.Fit with
            {
                Warnings = [.. BounceWarnings(diagnostics.VarianceRatio, ticks.VarianceRatioError), .. estimate.Fit.Warnings],
                Diagnostics = Json.ToElement(diagnostics),
            };
        });
    }

    /// <summary>The contracts by maturity, since all strikes share the law of the count.</summary>
    private static IEnumerable<(int Index, Contract Contract)[]> Shards(PricingInput input) =>
        input.Contracts.Index().GroupBy(entry => entry.Item.Maturity).SelectMany(group => group.Chunk(ContractsPerShard));

    private static Valuation[] Value(RandomWalk walk, Contract[] contracts, PricingInput input, CancellationToken cancellation)
    {
        var horizon = contracts[0].Maturity * YearOf(input.Settings);
        var expected = walk.Waits.TypicalCount(horizon);
        var counts = new Lazy<List<CountChance>>(() => TradeCountLaw.Of(walk.Waits, walk.Ages(), horizon, cancellation));
        var warning = horizon > HoursOf(input.Settings).Seconds * (1 + 1e-9)
            ? "The maturity is longer than a session, and the model has no moves overnight. Seconds are given as in 3600s."
            : null;
        return Array.ConvertAll(contracts, contract => contract switch
        {
            { Maturity: 0 } => Black.Value(contract, input.Market, 0),
            { Exercise: not ExerciseStyle.European } => new Valuation { Warning = "This model prices European options only." },
            _ when expected > TradeCountLaw.MostTrades => new Valuation
            {
                Warning = $"The maturity holds about {expected:G2} trades, too many for an intraday model. Seconds are given as in 3600s.",
            },
            _ => walk.Value(contract, input.Market, counts.Value) with { Warning = warning },
        });
    }

    private static void Check(TickSample ticks)
    {
        if (ticks.Returns.Length < FewestWaits)
        {
            throw new InputException(
                $"Too few trades: there are {Text.Count(ticks.Returns.Length, "wait")} within sessions, and ctrw needs {FewestWaits}.");
        }

        if (Math.Sqrt(ticks.Variance) <= SmallestDeviation)
        {
            throw new InputException(
                $"The price is constant: all {ticks.Returns.Length} returns between trades are equal, so there is no variance to fit.");
        }
    }

    private static IEnumerable<string> BounceWarnings(double ratio, double error) => Math.Abs(ratio - 1) > Math.Max(0.1, 4 * error)
        ?
        [
            $"Successive returns are correlated: a run of trades has {ratio:F2} times the variance that sigma implies"
            + $"{(ratio < 1 ? ", as with bid-ask bounce" : "")}. To allow for it, price with --set bounce=remove.",
        ]
        : [];
}

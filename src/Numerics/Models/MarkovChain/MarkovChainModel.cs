using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>A chain's account of itself. Its dates and nodes are in the fit's state.</summary>
/// <param name="LargestError">Over the benchmarks, as a share of the forward.</param>
/// <param name="Transitions">For each date, a row from each node of the date before; null unless they are few or were asked for.</param>
internal sealed record ChainReport(
    double RelativeEntropy,
    int NewtonSteps,
    double LargestError,
    double[][] Marginals,
    double[][][]? Transitions);

/// <summary>Laurent and Leisen, "Building a consistent pricing model from observed option prices": the chain nearest a prior.</summary>
internal sealed class MarkovChainModel : QuoteModel
{
    private const int MostNodesListed = 25;
    private const int MostDatesPlotted = 4;

    private static readonly Setting<ChainPrior> Prior = Setting.Choice("prior", ChainPrior.Lognormal, "The chain to depart from.");
    private static readonly Setting<int> Nodes = Setting.Integer("nodes", 201, 5, 1001, "Nodes of a date, with the lognormal prior.");

    private static readonly Setting<double> HalfWidth = Setting.Number(
        "half-width", null, 1e-3, 20, "Give every date the same even nodes, this far either way in the log price. By default they widen.");

    private static readonly Setting<double> PriorVolatility =
        Setting.Number("prior-volatility", null, 1e-3, 10, "The lognormal prior's. By default that at the money of each expiry.");

    private static readonly Setting<double> DummyGap = Setting.Number(
        "dummy-gap", 5, 1e-3, 1000, "With the trinomial prior: the gap to a dummy node over that between the outer strikes.");

    private static readonly Setting<bool> ListsTransitions =
        Setting.Switch("transitions", false, $"Whether to report the transition matrices of more than {MostNodesListed} nodes.");

    private static readonly ParameterInfo Multipliers = new("multipliers", "per forward", "One for each benchmark.") { CanBeGiven = false };

    public override string Id => "markov-chain";

    public override string Summary => "The martingale chain of least entropy that meets the quotes";

    public override IReadOnlyList<ParameterInfo> Parameters => [Multipliers];

    public override IReadOnlyList<ContractKind> Contracts =>
        [ContractKind.European, ContractKind.Bermudan, ContractKind.Digital, ContractKind.Barrier, ContractKind.ForwardStart];

    protected override IReadOnlyList<Setting> OwnSettings =>
        [Benchmark.Matching, Benchmark.Count, Benchmark.Ridge, Prior, PriorVolatility, Nodes, HalfWidth, DummyGap, ListsTransitions];

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var (design, report) = (fit.State.To<ChainDesign>(), ReportOf(fit));
        return QuoteTables.Describe(fit).Prepend(Table.OfFacts(
            "The chain",
            ("dates", design.Dates.Count),
            ("nodes a date", design.Dates.Max(date => date.Nodes.Length)),
            ("benchmarks", design.Benchmarks.Count),
            ("relative entropy", report.RelativeEntropy),
            ("Newton steps", report.NewtonSteps)));
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        static Trace Density((ChainDate Date, double[] Probabilities) law)
        {
            var nodes = law.Date.Nodes;
            var shown = Enumerable.Range(1, nodes.Length - 2).Where(node => law.Probabilities[node] > 1e-4).ToList();
            var heights = shown.ConvertAll(node => 2 * law.Probabilities[node] / (nodes[node + 1] - nodes[node - 1]));
            return new(
                $"{law.Date.Maturity * Maturity.DaysPerYear:F0} days",
                TraceStyle.Line,
                shown.ConvertAll(node => nodes[node]),
                heights);
        }

        var laws = Thinning.Evenly([.. fit.State.To<ChainDesign>().Dates.Zip(ReportOf(fit).Marginals)], MostDatesPlotted);
        return base.Plot(fit, data).Append(new Chart("Marginals", "price / forward", "density", [.. laws.Select(Density)]));
    }

    protected override RepairScope RepairFor(SettingValues settings) => Benchmark.RepairFor(settings);

    protected override Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options)
    {
        quotes.RequireTimeValue();
        var design = DesignOf(Benchmark.Of(quotes, options.Settings), options.Settings);
        var lists = options.Settings.Get(ListsTransitions) || design.Dates.All(date => date.Nodes.Length <= MostNodesListed);
        return Computation.Shard(cancellation => FitOf(design, quotes, lists, cancellation));
    }

    protected override IPriceBatch Batch(PricingInput input)
    {
        var fit = RequireFit(input);
        var (design, multipliers) = (fit.State.To<ChainDesign>(), fit.Parameters[Multipliers.Name].ToVector());
        var pricer = new ChainPricer(design, new(() => new Chain(design, Chain.LogPriorsOf(design), multipliers)));
        return SliceBatch.WithExotics(pricer, input, part => new ChainExotics(design, multipliers, part));
    }

    private static ChainReport ReportOf(Fit fit) => fit.Diagnostics.To<QuoteReport>().Estimation.To<ChainReport>();

    private static ChainDesign DesignOf(IReadOnlyList<Benchmark> benchmarks, SettingValues settings)
    {
        var (prior, volatility) = (settings.Get(Prior), settings.Find(PriorVolatility));
        var dates = prior == ChainPrior.Trinomial ? ChainNodes.AtStrikes(benchmarks, volatility, settings.Get(DummyGap))
            : settings.Find(HalfWidth) is { } halfWidth ? ChainNodes.Shared(benchmarks, volatility, settings.Get(Nodes), halfWidth)
            : ChainNodes.Widening(benchmarks, volatility, settings.Get(Nodes));
        return new ChainDesign(prior, dates, benchmarks) { HasCells = prior == ChainPrior.Lognormal && settings.Find(HalfWidth) is null };
    }

    private static Fit FitOf(ChainDesign design, QuoteSet quotes, bool listsTransitions, CancellationToken cancellation)
    {
        var (solution, chain) = new ChainFit(design, cancellation).Run();
        if (!solution.HasConverged)
        {
            var soft = design with
            {
                Benchmarks = [.. design.Benchmarks.Select(own => own with { Variance = Math.Max(own.Variance, 1e-6) })],
            };
            var worst = Benchmark.Worst(design.Benchmarks, new ChainFit(soft, cancellation).Run().Solution.Point.Errors, quotes.Curve);
            throw new InputException(
                $"No chain on these nodes meets the quotes. A soft fit misses {worst}. Use --set match=soft or a larger ridge, "
                + $"fewer benchmarks, or {(design.Prior == ChainPrior.Trinomial ? "a larger dummy-gap" : "more nodes")}.");
        }

        var report = new ChainReport(
            solution.Entropy,
            solution.Steps,
            solution.Point.Errors.Max(Math.Abs),
            chain.Marginals,
            listsTransitions ? chain.Transitions : null);
        return new Fit
        {
            Observations = quotes.Quotes.Count,
            Parameters = new Dictionary<string, ParameterValue> { [Multipliers.Name] = solution.Multipliers },
            FreeParameters = solution.Multipliers.Length,
            State = Json.ToElement(design),
            Diagnostics = Json.ToElement(report),
        };
    }
}

using System.Globalization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation.Exotics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>A reweighting's account of itself.</summary>
/// <param name="EffectivePaths">1 over the sum of the squared weights.</param>
/// <param name="LargestError">Over the benchmarks, as a share of the forward.</param>
internal sealed record WeightReport(double RelativeEntropy, double EffectivePaths, int NewtonSteps, double LargestError);

/// <summary>Avellaneda and others, "Weighted Monte Carlo": the paths of any prior, reweighted as little as will meet the quotes.</summary>
internal sealed class WeightedMonteCarloModel : QuoteModel, IPriorModel
{
    private const double LeastEffectiveShare = 0.05;

    // A soft fit that misses by this many tolerances has met a price that the paths cannot give.
    private const double MostTolerances = 4;

    private static readonly Setting<int> Paths = Setting.Integer("paths", 32_768, 100, 10_000_000, "Paths that are reweighted.");

    private static readonly Setting<NameList> Prior = Setting.Names(
        "prior", null, "MODEL, INSTRUMENT/MODEL, or either with @VERSION", "A stored fit to history, in place of stochastic volatility.");

    private static readonly Setting<double> Volatility =
        Setting.Number("prior-volatility", null, 1e-3, 10, "The starting volatility. By default that at the money.");

    private static readonly Setting<double> VolOfVol =
        Setting.Number("vol-of-vol", null, 0, 10, "The prior's volatility of volatility. By default from the bend of the smile.");

    private static readonly Setting<double> Rho =
        Setting.Number("rho", null, -1, 1, "Its correlation with the price. By default from the slope of the smile.");

    private static readonly Setting<int> Buckets =
        Setting.Integer("buckets", 5, 0, 25, "Price ranges at each expiry from which the paths must be a martingale to the next.");

    private static readonly ParameterInfo Multipliers =
        new("multipliers", "per forward", "Of the options, the forwards and the martingale conditions.") { CanBeGiven = false };

    public override string Id => "weighted-mc";

    public override string Summary => "Simulated paths, reweighted to meet the quotes";

    public override IReadOnlyList<ParameterInfo> Parameters => [Multipliers];

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, .. ExoticPaths.Kinds];

    public override bool SimulatesEuropeans => true;

    protected override IReadOnlyList<Setting> OwnSettings =>
        [Paths, Benchmark.Matching, Benchmark.Count, Benchmark.Ridge, Buckets, Prior, Volatility, VolOfVol, Rho];

    public FitName? PriorOf(SettingValues settings)
    {
        if (settings.Find(Prior) is not { } given)
        {
            return null;
        }

        var text = string.Join(',', given.Items);
        var slash = text.LastIndexOf('/');
        return text[(slash + 1)..].Split('@') switch
        {
            [var model] => new FitName(slash > 0 ? text[..slash] : null, model, null),
            [var model, var version] when int.TryParse(version, CultureInfo.InvariantCulture, out var number) =>
                new FitName(slash > 0 ? text[..slash] : null, model, number),
            _ => throw new InputException($"The setting '{Prior.Name}' must be {Prior.Info.Allowed}, but is '{text}'."),
        };
    }

    public override IEnumerable<string> Warnings(PricingInput input)
    {
        yield return "Theta is not given: the weights belong to fixed dates.";
        if (input.Contracts.Count > WeightedPricer.MostHedged)
        {
            yield return $"Hedges and vega are given for up to {WeightedPricer.MostHedged} contracts. "
                + "Without them a standard error is an upper limit.";
        }
    }

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var (set, report) = (fit.State.To<PathSet>(), fit.Diagnostics.To<QuoteReport>().Estimation.To<WeightReport>());
        var prior = set.Prior is { Stored: { } stored }
            ? $"{stored.Instrument} {stored.Model}, version {stored.Version}"
            : $"volatility {set.Prior.Own!.Volatility:G4}, vol-of-vol {set.Prior.Own.Kappa:G3}, rho {set.Prior.Own.Rho:G3}";
        return QuoteTables.Describe(fit).Prepend(Table.OfFacts(
            "The weights",
            ("prior", prior),
            ("paths", set.Paths),
            ("effective paths", Math.Round(report.EffectivePaths)),
            ("relative entropy", report.RelativeEntropy),
            ("option benchmarks", set.Benchmarks.Count),
            ("Newton steps", report.NewtonSteps)));
    }

    protected override RepairScope RepairFor(SettingValues settings) => Benchmark.RepairFor(settings);

    protected override Computation<Fit> Estimate(QuoteSet quotes, CalibrationOptions options)
    {
        quotes.RequireTimeValue();
        var settings = options.Settings;
        var benchmarks = Benchmark.Of(quotes, settings);
        var drifting = PriorFor(benchmarks, options);
        return Computation
            .Shard(_ => drifting.WithoutDrift(benchmarks[^1].Maturity, options.Seed))
            .Select(prior => new PathSet(prior, settings.Get(Paths), options.Seed, benchmarks, settings.Get(Buckets)))
            .Then(set => set.Weigh(softened: false).Then(weighting => weighting.Solution.HasConverged
                ? Computation.Done(FitOf(set, weighting, quotes))
                : set.Weigh(softened: true).Select<Fit>(nearest => throw Infeasible(set, nearest, quotes))));
    }

    protected override IPriceBatch Batch(PricingInput input)
    {
        var fit = RequireFit(input);
        ModelInput.Of(input).CheckAsFitted(Paths);
        return WeightedPricer.Of(fit.State.To<PathSet>(), fit.Parameters[Multipliers.Name].ToVector(), input);
    }

    private static PathPrior PriorFor(IReadOnlyList<Benchmark> benchmarks, CalibrationOptions options)
    {
        var (volatility, kappa, rho) = (options.Settings.Find(Volatility), options.Settings.Find(VolOfVol), options.Settings.Find(Rho));
        if (options.Prior is { } stored)
        {
            return (volatility ?? kappa ?? rho) is null
                ? PathPrior.Of(stored)
                : throw new InputException("With a stored fit as the prior, prior-volatility, vol-of-vol and rho have no use.");
        }

        var near = StochasticVolatility.Near(benchmarks);
        return new PathPrior(new(volatility ?? near.Volatility, kappa ?? near.Kappa, rho ?? near.Rho), null, 0);
    }

    private static InputException Infeasible(PathSet set, Weighting nearest, QuoteSet quotes) => new(
        $"The prices are infeasible: no weights on these {set.Paths} paths meet them all. A soft fit, with {nearest.EffectivePaths:F0} "
        + $"effective paths, misses {Benchmark.Worst(set.Benchmarks, nearest.Solution.Point.Errors, quotes.Curve)}. "
        + $"Use {(set.Benchmarks[0].Variance > 0 ? "a larger ridge" : "--set match=soft")}, more paths or a wilder prior.");

    private static Fit FitOf(PathSet set, Weighting weighting, QuoteSet quotes)
    {
        var (solution, errors) = (weighting.Solution, weighting.Solution.Point.Errors[..set.Benchmarks.Count]);
        var missed = set
            .Benchmarks.Zip(errors)
            .Where(own => own.First.Variance > 0 && Math.Abs(own.Second) > MostTolerances * Math.Sqrt(own.First.Variance))
            .ToList();
        var effective = $"{weighting.EffectivePaths:F0} effective paths of {set.Paths}";
        string?[] warnings =
        [
            missed.Count == 0
                ? null
                : $"{Text.Count(missed.Count, "benchmark")} cannot be met on these paths, with {effective}. The fit misses "
                    + $"{Benchmark.Worst(missed.Select(own => own.First), missed.Select(own => own.Second), quotes.Curve)}.",
            weighting.EffectivePaths >= LeastEffectiveShare * set.Paths
                ? null
                : $"The prior is far from the quotes: the relative entropy is {solution.Entropy:G3}, which leaves {effective}.",
            set.Prior.Stored is { Sound: false } ? "The prior failed its own checks." : null,
        ];
        return new Fit
        {
            Observations = quotes.Quotes.Count,
            Parameters = new Dictionary<string, ParameterValue> { [Multipliers.Name] = solution.Multipliers },
            FreeParameters = solution.Multipliers.Length,
            Warnings = [.. warnings.OfType<string>()],
            State = Json.ToElement(set with { LogTotal = weighting.LogTotal }),
            Diagnostics = Json.ToElement(
                new WeightReport(solution.Entropy, weighting.EffectivePaths, solution.Steps, errors.Max(Math.Abs))),
        };
    }
}

using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Calibration;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Simulation.Exotics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Levy.Options;

/// <summary>A <see cref="LevyLaw"/> as the risk-neutral law of log returns, fitted to option quotes.</summary>
internal abstract class LevyQuoteModel : SliceModel, IJumpModel
{
    private const double ChartedYears = 0.25;

    public override IReadOnlyList<ContractKind> Contracts => [ContractKind.European, .. ExoticPaths.Kinds];

    protected override IReadOnlyList<Setting> PricingSettings => MonteCarloSettings.All;

    protected override int StandardStarts => 4;

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var law = LawOf(fit);
        var (_, variance, third, fourth) = law.Cumulants;
        var moments = Table.OfFacts(
            "The risk-neutral log return of a year",
            [
                ("standard deviation", Math.Sqrt(variance)), ("skewness", third / Math.Pow(variance, 1.5)),
                ("excess kurtosis", fourth / (variance * variance)), .. Facts(law),
            ]);
        return base.Describe(fit)
            .Append(moments with { Note = "Over t years, divide the skewness by the root of t and the kurtosis by t." });
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var law = LawOf(fit);
        var deviation = Math.Sqrt(law.Cumulants.Variance * ChartedYears);
        var returns = MathNet.Numerics.Generate.LinearSpaced(200, -5 * deviation, 4 * deviation);
        var correction = new FourierPricer(law).Correction * ChartedYears;
        var density = FourierPricer.Density(law, ChartedYears, Array.ConvertAll(returns, value => value - correction));
        return base.Plot(fit, data)
            .Append(
                new Chart(
                    "Risk-neutral density after three months",
                    "ln(price / forward)",
                    "density",
                    [new("", TraceStyle.Line, returns, density)]));
    }

    public (PathProcess Process, double Draws)? CreateJumps(PricingInput input, double maturity) =>
        PricerOf(input) is FourierPricer { Law: ISampledLaw law } pricer ? (new LevyProcess(law, 1, pricer.Correction), 0) : null;

    /// <param name="values">In the order of <see cref="Model.Parameters"/>.</param>
    protected abstract LevyLaw CreateLaw(double[] values);

    protected virtual IEnumerable<(string, object?)> Facts(LevyLaw law) => [];

    protected sealed override SlicePricer CreatePricer(double[] values, SettingValues settings) => new FourierPricer(CreateLaw(values));

    protected sealed override SlicePricer PricerOf(PricingInput input)
    {
        var pricer = (FourierPricer)base.PricerOf(input);
        return pricer.Law.WhyNoMean is { } rule ? throw new InputException($"The {Id} price has no finite mean: {rule}.") : pricer;
    }

    protected sealed override IPriceBatch ExoticBatch(SlicePricer pricer, PricingInput input)
    {
        var law = ((FourierPricer)pricer).Law;
        var paths = new ExoticPaths(
            (_, _, size) => new LevyProcess((ISampledLaw)law, size, new FourierPricer(law, size).Correction),
            new PathClock(1, Maturity.DaysPerYear, IsContinuous: false),
            pricer.Volatility)
        {
            SecondsPerMove = 8e-8,
        };
        return SplitBatch.Of(
            input,
            contract => contract.Kind == ContractKind.ForwardStart,
            part => new ForwardStartBatch(part, spans => new SliceBatch(pricer, spans)),
            part => new ExoticSimulation(paths, part));
    }

    private LevyLaw LawOf(Fit fit) => CreateLaw([.. Parameters.Select(parameter => fit.Parameters[parameter.Name].Number)]);
}

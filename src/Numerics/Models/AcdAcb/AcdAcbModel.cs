using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>
/// The autoregressive conditional binomial model of Prigent, Renault and Scaillet: the log price moves by a fixed jump at random
/// times. Equation numbers in this folder are theirs.
/// </summary>
internal sealed class AcdAcbModel : TradeModel, IPricingModel
{
    private const int ProbeEvents = 2000;

    public override string Id => "acd-acb";

    public override string Summary => "Price moves of a fixed size, with clustered waits (ACD) and dependent directions (ACB)";

    public override IReadOnlyList<Setting> Settings =>
        [.. AcdAcbSettings.All, .. SessionSettings, .. EstimationSettings.All, .. MonteCarloSettings.All];

    public override IReadOnlyList<ParameterInfo> Parameters => AcdAcbParameters.All;

    public override ParameterInfo? FindParameter(string name) => AcdAcbParameters.Find(name);

    public double SecondsPerYear(SettingValues settings) => YearOf(settings);

    public bool SimulatesEuropeans => true;

    public TimeSpan EstimateCost(PricingInput input) => Pricer(input).EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Price(PricingInput input) => Pricer(input).Plan();

    public override IEnumerable<Tick> CreateTicks(ModelInput input, double start, RandomStream random)
    {
        var dynamics = EventDynamics.Of(input);
        var clock = dynamics.Start.Clock;
        var (origin, last) = (clock.Read(start), start);
        return dynamics.Events(random, null).Select(next =>
        {
            var before = last;
            last = clock.TradingTimeOf(origin + next.Time);
            return new Tick(last - before, next.IsUp ? dynamics.Jump : -dynamics.Jump);
        });
    }

    public override IEnumerable<Table> Describe(Fit fit)
    {
        var diagnostics = fit.Diagnostics.To<AcdAcbDiagnostics>();
        var state = fit.State.To<EventState>();
        var tests = diagnostics.Tests.Select(test => new object[] { test.Name, test.Statistic, test.DegreesOfFreedom, test.PValue });
        return
        [
            Table.OfFacts(
                "Events",
                [
                    .. Facts(diagnostics.Trades),
                    ("mean duration, seconds", Math.Round(diagnostics.MeanDuration, 3)),
                    ("share of up-moves", Math.Round(diagnostics.UpShare, 4)),
                    ("share of variance held", Math.Round(diagnostics.VarianceShare, 4)),
                    ("next psi", state.Durations.Psis[0]),
                    ("next pi", MarkModel.Probability(state.Marks.Logits[0])),
                    ("age, seconds", state.Age),
                ]),
            .. EstimationTables.Describe(this, fit, diagnostics.Durations, "durations"),
            .. EstimationTables.Describe(this, fit, diagnostics.Marks, "directions"),
            new("Residual tests", ["test", new("statistic", "F2"), "df", new("p-value", "G3")], tests)
            {
                Note = "A small p-value means dependence that is left over (Ljung-Box), or a wrong law of the noise (Bartlett).",
            },
        ];
    }

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var diagnostics = fit.Diagnostics.To<AcdAcbDiagnostics>();
        var settings = new SettingValues(fit.Settings);
        var specification = DurationSpecification.Grid(settings).Single();
        var likelihood = new DurationLikelihood(specification, ThresholdEvents.Of(SampleOf(fit, data), settings).Durations);
        var (_, hazards) = likelihood.Residuals([.. specification.Names.Select(name => fit.Parameters[name].Number)]);
        return
        [
            QuantileCharts.OfHazards("QQ plot of the durations", hazards),
            .. EstimationCharts.Profiles(diagnostics.Durations),
            .. EstimationCharts.Profiles(diagnostics.Marks),
        ];
    }

    protected override Computation<Fit> Estimate(TradeSample sample, CalibrationOptions options) =>
        new AcdAcbCalibration(sample, options).Plan();

    private static MonteCarloPricer Pricer(PricingInput input)
    {
        var dynamics = EventDynamics.Of(ModelInput.Of(input));
        var year = YearOf(input.Settings);
        var accrues = input.Settings.Get(AcdAcbSettings.Scheme) == PricingScheme.Paper;

        // The pace of events under the measure has no closed form, so one long path gauges it.
        var eventsPerYear = year * ProbeEvents / dynamics.Events(new RandomStream(0, 0), 0).ElementAt(ProbeEvents - 1).Time;
        PathProcess Create(double carry, double factor) => new EventProcess(dynamics with { Jump = factor * dynamics.Jump }, carry / year);
        var paths = new PricingPaths(Create, year, eventsPerYear, dynamics.Jump * Math.Sqrt(eventsPerYear))
        {
            DependsOnCarry = accrues,
            LatticeStep = dynamics.Jump,
        };
        return new MonteCarloPricer(paths, input);
    }
}

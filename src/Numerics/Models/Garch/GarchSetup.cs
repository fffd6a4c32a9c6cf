using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>A member of the family as a fit or a request gives it, ready to run forward.</summary>
internal sealed record GarchSetup(GarchSpecification Specification, GarchValues Values, ModelInput Input)
{
    // The range of h when pricing, for daily fractions. Persistence can exceed 1 under a pricing measure, so it needs a cap.
    private static readonly VarianceRange DailyRange = new(1e-8, 0.04);

    public GarchDynamics Dynamics => new(Specification, Values, Scale, Input.Settings.Get(GarchSettings.Rate));

    private ReturnScale Scale => ReturnScale.Of(Input.Settings);

    /// <summary>h of the first step: the one given, else the fit's, else the level that the recursion returns to.</summary>
    private double FirstVariance =>
        Input.Find(GarchParameters.FirstVariance) ?? Input.Fit?.State.To<GarchState>().NextVariance ?? LongRunVariance();

    public static GarchSetup Of(VarianceKind kind, ModelInput input)
    {
        input.CheckAsFitted(GarchSettings.Shocks);
        input.CheckAsFitted(GarchSettings.Mean);
        input.CheckAsFitted(ReturnScale.UnitSetting);
        if (GarchSpecification.Grid(kind, input.Settings, input.Parameters.Keys).ToList() is not [var specification])
        {
            throw new InputException("The settings 'shocks' and 'mean' take several values only in a calibration.");
        }

        var label = string.Join(' ', specification.Choices.Select(choice => $"{choice.Key}={choice.Value}"));
        input.CheckOnly([.. specification.Slots.OfType<string>(), GarchParameters.FirstVariance], label);
        var values = specification.Values(
            name => name is GarchParameters.Mu or GarchParameters.Premium ? input.Find(name) ?? 0 : input.Require(name));
        return kind == VarianceKind.Gjr && values.Alpha + values.Gamma < -1e-9
            ? throw new InputException($"alpha + gamma is {values.Alpha + values.Gamma:G6}, so a fall could make the variance negative.")
            : new GarchSetup(specification, values, input);
    }

    public PathProcess HistoricalPaths() =>
        new GarchProcess(Dynamics, null, FirstVariance, VarianceRange.Around(FirstVariance), Scale.Fraction);

    /// <exception cref="InputException">The measure does not exist for this law of shocks.</exception>
    public PricingPaths PricingPaths()
    {
        var measure = Input.Settings.Get(GarchSettings.Measure);
        StepMeasure.CheckLaw(measure, Specification.Shocks);
        var volatility = Scale.Fraction * Math.Sqrt(Dynamics.Shocks.TotalVariance(FirstVariance) * Scale.StepsPerYear);
        return new PricingPaths((carry, factor) => RiskNeutral(measure, carry, factor), Scale.StepsPerYear, Scale.StepsPerYear, volatility)
        {
            DependsOnCarry = Specification.Mean == MeanKind.Constant,
            SecondsPerMove = Specification.Shocks == ShockKind.T ? 3e-7 : 1.5e-8,
        };
    }

    /// <summary>The process of returns in excess of the carry, as fractions, with shocks that are a factor larger.</summary>
    public GarchProcess RiskNeutral(MeasureKind measure, double carry, double factor)
    {
        var size = Scale.Fraction * factor;
        var values = Specification.ScaleShocks(Values, size) with
        {
            Mean = Specification.Mean == MeanKind.Constant ? (Values.Mean * Scale.Fraction) - (carry / Scale.StepsPerYear) : Values.Mean,
        };
        var first = FirstVariance * Scale.Fraction * Scale.Fraction;
        var range = new VarianceRange(
            factor * factor * Math.Min(DailyRange.Floor, first / 1000),
            factor * factor * Math.Max(DailyRange.Cap, 10 * first));
        var dynamics = new GarchDynamics(Specification, values, Scale with { Unit = ReturnUnit.Fraction }, 0);
        return new GarchProcess(dynamics, measure, first * factor * factor, range, 1);
    }

    private double LongRunVariance()
    {
        var dynamics = Dynamics;
        var jumpNews = Specification.Variance == VarianceKind.Garch || Specification.Variance == VarianceKind.Gjr
            ? (dynamics.Persistence - Values.Beta) * dynamics.Shocks.TotalVariance(0)
            : 0;
        var variance = dynamics.Recursion.VarianceOf((Values.Omega + jumpNews) / (1 - dynamics.Persistence)).Value;
        return dynamics.Persistence < 1 - 1e-12 && variance > 0 && double.IsFinite(variance)
            ? variance
            : throw new InputException(
                $"With persistence {dynamics.Persistence:G6} and omega {Values.Omega:G6} the variance has no long-run level to start from. "
                + "Give the first step's variance with --param h1=VALUE.");
    }
}

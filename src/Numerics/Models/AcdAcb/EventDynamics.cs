using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using static CalGrid.Numerics.Models.AcdAcb.AcdAcbParameters;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>Where a fit stands at its last trade.</summary>
/// <param name="Age">Seconds on the clock since the last event.</param>
/// <param name="SecondOfSession">Trading seconds since that day's open.</param>
internal sealed record EventState(DurationState Durations, MarkState Marks, double Age, double SecondOfSession, ActivityClock Clock);

/// <summary>The model with its parameters and its starting state, ready to run forward.</summary>
internal sealed record EventDynamics(DurationModel Durations, MarkModel Marks, double Jump, EventState Start)
{
    /// <summary>Logits are kept within this, so that the hazard factor stays positive.</summary>
    public const double LargestLogit = 30;

    /// <summary>The logarithm of a duration is kept within this, so that its exponential is a number.</summary>
    public const double LargestLogDuration = 300;

    public static EventDynamics Of(ModelInput input)
    {
        CheckAsFitted(input);
        if (DurationSpecification.Grid(input.Settings).Take(2).ToList() is not [var acd]
            || MarkSpecification.Grid(input.Settings).Take(2).ToList() is not [var acb])
        {
            throw new InputException("The form, the law of the durations and the lags take several values only in a calibration.");
        }

        input.CheckOnly([.. acd.Names, .. acb.Names, FirstPsi, FirstPi], "these settings");
        var durations = acd.With([.. acd.Names.Select(input.Require)]);
        var marks = acb.With([.. acb.Names.Select(name => input.Find(name) ?? 0)]);
        var start = input.Fit?.State.To<EventState>() ?? Unfitted(durations, marks, input);
        start.Durations.Psis[0] = input.Find(FirstPsi) ?? start.Durations.Psis[0];
        start.Marks.Logits[0] = input.Find(FirstPi) is { } pi ? MarkModel.Logit(pi) : start.Marks.Logits[0];
        Check(durations, start.Durations.Psis[0]);
        var age = input.Settings.Find(AcdAcbSettings.Age) ?? start.Age;
        return new EventDynamics(durations, marks, input.Settings.Get(AcdAcbSettings.Jump), start with { Age = age });
    }

    /// <summary>
    /// The events without end, as seconds on the clock since the start and whether each is a rise. With a rate this is the scalar
    /// twin of <see cref="EventWalker{TLanes}"/>, from the same numbers.
    /// </summary>
    /// <param name="ratePerSecond">The interest that accrues under the minimal martingale measure; null for the historical measure.</param>
    public IEnumerable<(double Time, bool IsUp)> Events(RandomStream random, double? ratePerSecond)
    {
        var (psis, inputs) = (Start.Durations.Psis.ToArray(), Start.Durations.Inputs.ToArray());
        var (logits, marks) = (Start.Marks.Logits.ToArray(), Start.Marks.Marks.ToArray());
        var probabilities = Array.ConvertAll(logits, MarkModel.Probability);
        var (time, age, duration) = (0.0, Start.Age, 0.0);
        while (true)
        {
            var factor = ratePerSecond is { } rate ? MinimalMeasure.HazardFactor(Jump, probabilities[0], rate * duration) : 1;
            duration = Math.Max(Durations.Duration(psis[0], age, -Math.Log(random.NextDouble()) / factor), Math.Exp(-LargestLogDuration));
            (time, age) = (time + duration - age, 0);
            var upProbability = ratePerSecond * duration is { } accrual ? MinimalMeasure.UpProbability(Jump, accrual) : probabilities[0];
            var isUp = random.NextDouble() < upProbability;
            yield return (time, isUp);

            Lags.Push(inputs, Durations.InputOf(duration));
            Lags.Push(psis, Durations.NextPsi(inputs, psis));
            Lags.Push(marks, isUp ? 1 : 0);
            Lags.Push(logits, Math.Clamp(Marks.NextLogit(marks, probabilities, logits), -LargestLogit, LargestLogit));
            Lags.Push(probabilities, MarkModel.Probability(logits[0]));
        }
    }

    private static void CheckAsFitted(ModelInput input)
    {
        TradeModel.CheckSession(input);
        input.CheckAsFitted(AcdAcbSettings.Jump);
        input.CheckAsFitted(AcdAcbSettings.Overnight);
        input.CheckAsFitted(AcdAcbSettings.TimeOfDay);
        input.CheckAsFitted(AcdAcbSettings.Form);
        input.CheckAsFitted(AcdAcbSettings.Durations);
        foreach (var lags in AcdAcbSettings.All.OfType<Setting<int>>())
        {
            input.CheckAsFitted(lags);
        }
    }

    private static void Check(DurationModel durations, double firstPsi)
    {
        if (durations.Form == DurationForm.Linear
            && !(durations.Omega > 0 && firstPsi > 0 && durations.Alphas.Concat(durations.Betas).All(weight => weight >= 0)))
        {
            throw new InputException(
                "With form=linear, omega and psi0 must be positive and no alpha or beta negative, or a duration could be.");
        }
    }

    /// <summary>The state without a fit: just after an event at an open, with psi at its long-run mean and even odds.</summary>
    private static EventState Unfitted(DurationModel durations, MarkModel marks, ModelInput input)
    {
        if (!(Math.Abs(durations.Persistence) < 1))
        {
            throw new InputException($"The alphas and betas sum to {durations.Persistence:G6}; the durations need a sum between -1 and 1.");
        }

        var psi = input.Find(FirstPsi) ?? durations.StationaryPsi;
        return new EventState(
            new DurationState(Lags.Filled(durations.Betas.Length, psi), Lags.Filled(durations.Alphas.Length, psi + durations.MeanSurprise)),
            new MarkState(Lags.Filled(Math.Max(marks.Betas.Length, marks.Kappas.Length), 0), Lags.Filled(marks.Alphas.Length, 0.5)),
            0,
            0,
            ActivityClock.Even(TradeModel.HoursOf(input.Settings).Seconds));
    }
}

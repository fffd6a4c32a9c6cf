using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics;
using static CalGrid.Numerics.Models.AcdAcb.AcdAcbParameters;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The order of an ACB model.</summary>
internal sealed record MarkSpecification(int MarkLags, int PiLags, int LogitLags)
{
    public IReadOnlyDictionary<string, string> Choices => new Dictionary<string, string>
    {
        [AcdAcbSettings.MarkLags.Name] = Text.Of(MarkLags),
        [AcdAcbSettings.PiLags.Name] = Text.Of(PiLags),
        [AcdAcbSettings.LogitLags.Name] = Text.Of(LogitLags),
    };

    public IReadOnlyList<string> Names =>
        [MarkOmega, .. Lagged(MarkAlpha, MarkLags), .. Lagged(MarkBeta, PiLags), .. Lagged(MarkKappa, LogitLags)];

    public static IEnumerable<MarkSpecification> Grid(SettingValues settings) =>
        from markLags in settings.GetAll(AcdAcbSettings.MarkLags)
        from piLags in settings.GetAll(AcdAcbSettings.PiLags)
        from logitLags in settings.GetAll(AcdAcbSettings.LogitLags)
        select new MarkSpecification(markLags, piLags, logitLags);

    /// <param name="values">The parameters, in the order of <see cref="Names"/>.</param>
    public MarkModel With(double[] values) =>
        new(values[0], values[1..(1 + MarkLags)], values[(1 + MarkLags)..(1 + MarkLags + PiLags)], values[(1 + MarkLags + PiLags)..]);
}

/// <summary>l' = omega + sum of alpha Y + sum of beta pi + sum of kappa l, where pi = 1 / (1 + exp(-l)) is the chance of Y = 1.</summary>
internal sealed record MarkModel(double Omega, double[] Alphas, double[] Betas, double[] Kappas)
{
    public static double Probability(double logit) => SpecialFunctions.Logistic(logit);

    public static double Logit(double probability) => Math.Log(probability / (1 - probability));

    public double NextLogit(ReadOnlySpan<double> marks, ReadOnlySpan<double> probabilities, ReadOnlySpan<double> logits) =>
        Omega + Lags.Weigh(Alphas, marks) + Lags.Weigh(Betas, probabilities) + Lags.Weigh(Kappas, logits);
}

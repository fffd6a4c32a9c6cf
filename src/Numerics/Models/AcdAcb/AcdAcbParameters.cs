using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The names of the parameters. A weight on lag 1 has the plain name, and one on a later lag its number: alpha, alpha2.</summary>
internal static class AcdAcbParameters
{
    public const string Omega = "omega";
    public const string Alpha = "alpha";
    public const string Beta = "beta";
    public const string Shape = "shape";
    public const string MarkPrefix = "acb";
    public const string MarkOmega = "acbOmega";
    public const string MarkAlpha = "acbAlpha";
    public const string MarkBeta = "acbBeta";
    public const string MarkKappa = "acbKappa";
    public const string FirstPsi = "psi0";
    public const string FirstPi = "pi0";

    public static IReadOnlyList<ParameterInfo> All { get; } =
    [
        new(Omega, "seconds, or their log", "Constant of psi, the expected duration or its logarithm."),
        new(Alpha, "", "Weight of the last duration in psi; alpha2 is that of the one before, and so on."),
        new(Beta, "", "Weight of the last psi; beta2 and so on likewise."),
        new(Shape, "", "Weibull shape of the durations.") { Minimum = 0.05, Maximum = 20 },
        new(MarkOmega, "", "Constant of the logit of an up-move."),
        new(MarkAlpha, "", "Weight of the last direction (1 up, 0 down) in the logit; acbAlpha2 and so on likewise."),
        new(MarkBeta, "", "Weight of the last up-probability; acbBeta2 and so on likewise."),
        new(MarkKappa, "", "Weight of the last logit; acbKappa2 and so on likewise."),
        new(FirstPsi, "seconds, or their log", "psi of the first duration fitted, priced or simulated. Never estimated."),
        new(FirstPi, "probability", "Up-probability of that first event. Never estimated.") { Minimum = 1e-9, Maximum = 1 - 1e-9 },
    ];

    public static IEnumerable<string> Lagged(string name, int lags) =>
        Enumerable.Range(1, lags).Select(lag => lag == 1 ? name : $"{name}{lag}");

    public static ParameterInfo? Find(string name) => All.FirstOrDefault(declared => declared.Name == name)
        ?? All.Where(declared => declared.Name is Alpha or Beta or MarkAlpha or MarkBeta or MarkKappa)
            .Where(declared => Lagged(declared.Name, AcdAcbSettings.MostLags).Contains(name))
            .Select(declared => declared with { Name = name })
            .FirstOrDefault();
}

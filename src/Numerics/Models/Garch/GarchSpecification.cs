using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.Garch.Recursions;
using CalGrid.Numerics.Serialization;
using static CalGrid.Numerics.Models.Garch.GarchParameters;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The forms of the expected return.</summary>
internal enum MeanKind
{
    /// <summary>mu.</summary>
    Constant,

    /// <summary>The paper's r + premium * sqrt(h) - h / 2.</summary>
    Premium,
}

/// <summary>One member of the family, without its parameters.</summary>
internal sealed record GarchSpecification(VarianceKind Variance, ShockKind Shocks, MeanKind Mean)
{
    public IReadOnlyDictionary<string, string> Choices => new Dictionary<string, string>
    {
        [GarchSettings.Shocks.Name] = Json.NameOf(Shocks),
        [GarchSettings.Mean.Name] = Json.NameOf(Mean),
    };

    /// <summary>The name of the parameter in each place of <see cref="GarchValues"/>; null where this member has none.</summary>
    public string?[] Slots =>
    [
        Mean == MeanKind.Constant ? Mu : Premium,
        Omega,
        Alpha,
        Beta,
        Variance == VarianceKind.Garch ? null : Gamma,
        Variance == VarianceKind.Aparch ? Power : null,
        Shocks switch { ShockKind.T => Nu, ShockKind.Nig => Shape, ShockKind.Jumps => Intensity, _ => null },
        Shocks switch { ShockKind.Nig => Skew, ShockKind.Jumps => JumpSigma, _ => null },
    ];

    /// <summary>Every combination of the settings. One that is not set follows from the parameters given: nu implies shocks=t.</summary>
    public static IEnumerable<GarchSpecification> Grid(VarianceKind variance, SettingValues settings, IEnumerable<string> parameters)
    {
        IEnumerable<TChoice> Values<TChoice>(Setting<TChoice> setting, Func<string, TChoice?> implied)
            where TChoice : struct => settings.Given.ContainsKey(setting.Name)
                ? settings.GetAll(setting)
                : [parameters.Select(implied).FirstOrDefault(choice => choice is not null) ?? settings.Get(setting)];

        return
            from shocks in Values(GarchSettings.Shocks, ShocksOf)
            from mean in Values(GarchSettings.Mean, name => name == Premium ? MeanKind.Premium : null)
            select new GarchSpecification(variance, shocks, mean);
    }

    public GarchValues Values(Func<string, double> parameter) =>
        GarchValues.Of([.. Slots.Select(name => name is null ? 0 : parameter(name))]);

    /// <summary>The parameters of shocks that are a factor larger. The mean is left as it is.</summary>
    public GarchValues ScaleShocks(GarchValues values, double factor) => values with
    {
        Omega = Variance switch
        {
            VarianceKind.Egarch => values.Omega + (2 * (1 - values.Beta) * Math.Log(factor)),
            VarianceKind.Aparch => values.Omega * Math.Pow(factor, values.Power),
            _ => values.Omega * factor * factor,
        },
        Second = Shocks == ShockKind.Jumps ? values.Second * factor : values.Second,
    };

    public ShockLaw CreateShocks(GarchValues values) => Shocks switch
    {
        ShockKind.T => new StudentShocks(values.First),
        ShockKind.Nig => new NigShocks(values.First, values.Second),
        ShockKind.Jumps => new JumpShocks(values.First, values.Second),
        _ => new NormalShocks(),
    };

    /// <param name="absoluteMean">E|z| under the shock law; only EGARCH needs it.</param>
    public VarianceRecursion CreateRecursion(GarchValues values, double absoluteMean) => Variance switch
    {
        VarianceKind.Egarch => new EgarchRecursion(values.Omega, values.Alpha, values.Beta, values.Gamma, absoluteMean),
        VarianceKind.Aparch => new AparchRecursion(values.Omega, values.Alpha, values.Beta, values.Gamma, values.Power),
        _ => new GjrRecursion(values.Omega, values.Alpha, values.Beta, values.Gamma),
    };

    private static ShockKind? ShocksOf(string parameter) => parameter switch
    {
        Nu => ShockKind.T,
        Shape or Skew => ShockKind.Nig,
        Intensity or JumpSigma => ShockKind.Jumps,
        _ => null,
    };
}

/// <summary>The parameters of any member of the family, zero where it has none. Gradients have the same order.</summary>
/// <param name="Mean">mu, or the premium.</param>
/// <param name="First">The shock law's nu, shape or intensity.</param>
/// <param name="Second">The shock law's skew or jumpSigma.</param>
internal sealed record GarchValues(
    double Mean, double Omega, double Alpha, double Beta, double Gamma, double Power, double First, double Second)
{
    public const int Count = 8;

    public static GarchValues Of(ReadOnlySpan<double> slots) =>
        new(slots[0], slots[1], slots[2], slots[3], slots[4], slots[5], slots[6], slots[7]);
}

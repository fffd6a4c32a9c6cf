using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The law of an expert's noise.</summary>
internal enum NoiseKind
{
    Normal,
    T,
}

/// <summary>What picks the expert of a step.</summary>
internal enum Chooser
{
    /// <summary>A hidden Markov chain.</summary>
    Chain,

    /// <summary>Independent draws with fixed weights.</summary>
    Constant,

    /// <summary>A network that sees past returns and their smoothed squares.</summary>
    Gate,
}

/// <summary>One specification of a model of experts.</summary>
internal sealed record ExpertDesign(Chooser Chooser, int Experts, int Lags, NoiseKind Noise = NoiseKind.Normal)
{
    /// <summary>The tanh units of each expert.</summary>
    public int Hidden { get; init; }

    /// <summary>The tanh units of the gate.</summary>
    public int GateHidden { get; init; }

    /// <summary>The precision of the normal prior on the weights into and out of tanh units.</summary>
    public double WeightDecay { get; init; }

    /// <summary>The names of the exogenous columns.</summary>
    public string[] Inputs { get; init; } = [];

    /// <summary>For each expert, the regressors that it sees, joined by +; empty if all see all.</summary>
    public string[] Subsets { get; init; } = [];

    /// <summary>Whether the M-step has the closed form of section 2.5 on lags alone, which the fastest kernel needs.</summary>
    public bool IsPlain => this is { Chooser: not Chooser.Gate, Noise: NoiseKind.Normal, Hidden: 0, Inputs: [], Subsets: [] };

    /// <summary>The lags, then the inputs.</summary>
    public int Regressors => Lags + Inputs.Length;

    /// <summary>The lags of the smoothed squared return that the gate sees.</summary>
    public int VarianceLags => Chooser == Chooser.Gate ? Math.Max(1, Lags) : 0;

    /// <summary>The returns that must pass before every regressor is known.</summary>
    public int WarmUp => Math.Max(Lags, Inputs.Length > 0 ? 1 : 0);

    public ExpertLayout PlainLayout => new(Experts, Lags, Chooser == Chooser.Constant);

    public int FreeParameters => IsPlain ? PlainLayout.FreeParameters : Enumerable.Range(0, Experts).Sum(ParametersOf) + ChooserParameters;

    /// <summary>The settings, as typed, that tell this design from its rivals on a grid.</summary>
    public IReadOnlyDictionary<string, string> Choices => new (Setting Setting, string Value)[]
    {
        (ExpertSettings.Experts, Text.Of(Experts)), (ExpertSettings.Lags, Text.Of(Lags)),
        (ExpertSettings.Noise, Json.NameOf(Noise)), (ExpertSettings.Hidden, Text.Of(Hidden)),
    }.ToDictionary(choice => choice.Setting.Name, choice => choice.Value);

    private int ChooserParameters => Chooser == Chooser.Chain
        ? Experts * (Experts - 1)
        : (GateHidden * (1 + Regressors + VarianceLags)) + ((Experts - 1) * (1 + GateHidden));

    /// <summary>What one expert estimates: its weights, its noise and its degrees of freedom.</summary>
    public int ParametersOf(int expert) =>
        ((1 + SeenBy(expert).Count(isSeen => isSeen)) * (1 + Hidden)) + Hidden + (Noise == NoiseKind.T ? 2 : 1);

    /// <summary>Whether an expert sees each regressor.</summary>
    /// <exception cref="InputException">The subsets do not match the experts or the regressors.</exception>
    public bool[] SeenBy(int expert)
    {
        if (Subsets.Length > 0 && Subsets.Length != Experts)
        {
            throw new InputException($"The setting 'subsets' has {Text.Count(Subsets.Length, "part")}, and there are {Experts} experts.");
        }

        var words = Subsets is [] ? ["all"] : Subsets[expert].Split('+', StringSplitOptions.TrimEntries);
        string[] names = [.. Enumerable.Range(1, Lags).Select(lag => $"lag{lag}"), .. Inputs];
        string[] known = [.. names, "lags", "all", "none"];
        if (words.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } stray)
        {
            throw Spelling.Unknown("regressor", stray, known);
        }

        bool Has(string word) => words.Contains(word, StringComparer.OrdinalIgnoreCase);
        return [.. names.Select((name, regressor) => Has("all") || Has(name) || (regressor < Lags && Has("lags")))];
    }
}

using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>The side of an option.</summary>
public enum OptionType
{
    /// <summary>The right to buy at the strike.</summary>
    Call,

    /// <summary>The right to sell at the strike.</summary>
    Put,
}

/// <summary>When an option may be exercised.</summary>
public enum ExerciseStyle
{
    /// <summary>At maturity only.</summary>
    European,

    /// <summary>At any time up to maturity.</summary>
    American,

    /// <summary>On the dates of its <see cref="ExoticTerms"/>, and at maturity.</summary>
    Bermudan,
}

/// <summary>An option as a pricer sees it, with its maturity in years.</summary>
internal readonly record struct Contract(double Strike, double Maturity, OptionType Type, ExerciseStyle Exercise = ExerciseStyle.European)
{
    /// <summary>Null for a plain European or American option.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Exotic? Exotic { get; init; }

    [JsonIgnore]
    public ContractKind Kind => Exotic?.Kind ?? (Exercise == ExerciseStyle.European ? ContractKind.European : ContractKind.American);

    /// <summary>For a lookback option: true for a floating put and a fixed call, which watch the highest price.</summary>
    [JsonIgnore]
    public bool WatchesHighest => Strike > 0 == (Type == OptionType.Call);

    /// <summary>+1 for a call and -1 for a put.</summary>
    public double Sign => Type == OptionType.Call ? 1 : -1;

    public double Payoff(double spot) => Math.Max(Sign * (spot - Strike), 0);

    /// <summary>The contract as a message names it: "the 95 put at 0.25 years".</summary>
    public override string ToString()
    {
        string?[] words =
        [
            Strike > 0 ? $"{Strike:G8}" : null,
            Exotic?.ToString() ?? (Exercise == ExerciseStyle.American ? "American" : null),
            Type == OptionType.Call ? "call" : "put",
        ];
        return $"the {string.Join(' ', words.OfType<string>())} at {Maturity:G4} years";
    }
}

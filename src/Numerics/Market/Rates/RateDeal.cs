namespace CalGrid.Numerics.Market;

/// <summary>The kinds of option on interest rates.</summary>
public enum RateOptionType
{
    /// <summary>The right to enter a swap and pay the fixed rate.</summary>
    Payer,

    /// <summary>The right to enter a swap and receive the fixed rate.</summary>
    Receiver,

    /// <summary>A call on the one rate that fixes at the expiry.</summary>
    Caplet,

    /// <summary>A put on that rate.</summary>
    Floorlet,

    /// <summary>A caplet on each period of the tenor, the first of which fixes at the expiry.</summary>
    Cap,

    /// <summary>A floorlet on each.</summary>
    Floor,
}

/// <summary>When a swaption with expiry E and tenor M may be exercised, and into what. Exercise is on reset dates.</summary>
public enum SwaptionExercise
{
    /// <summary>At E, into the swap from E to E + M.</summary>
    European,

    /// <summary>From today to E, into the swap from then to E + M.</summary>
    Bermudan,

    /// <summary>From E to the last reset, into the swap from then to E + M.</summary>
    FixedTail,

    /// <summary>From today to E, into a swap of M years from then.</summary>
    ConstantMaturity,

    /// <summary>From today to E, into the swap from E to E + M.</summary>
    Forward,
}

/// <summary>A cap, a floor or a swaption.</summary>
/// <param name="Expiry">Years to the expiry, or to the first fixing.</param>
public sealed record RateDeal(double Expiry) : BatchRow
{
    /// <summary>The years of the swap or the cap. A caplet has none.</summary>
    public double? Tenor { get; init; }

    /// <summary>The fixed rate, as a simple decimal rate; by default at the money.</summary>
    public double? Strike { get; init; }

    /// <summary>A payer swaption, unless given.</summary>
    public RateOptionType Type { get; init; }

    /// <summary>European, unless given.</summary>
    public SwaptionExercise Exercise { get; init; }

    /// <summary>What prices and Greeks are multiplied by.</summary>
    public double Notional { get; init; } = 1;
}

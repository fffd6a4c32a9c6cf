using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>The families of contracts. A model prices some of them.</summary>
public enum ContractKind
{
    /// <summary>A plain call or put, exercised at maturity.</summary>
    European,

    /// <summary>A plain call or put, exercised at any time.</summary>
    American,

    /// <summary>A plain call or put, exercised on given dates.</summary>
    Bermudan,

    /// <summary>Cash or nothing.</summary>
    Digital,

    /// <summary>Knock-in and knock-out options.</summary>
    Barrier,

    /// <summary>Struck at a later date.</summary>
    ForwardStart,

    /// <summary>On the average price.</summary>
    Asian,

    /// <summary>On the highest or lowest price.</summary>
    Lookback,

    /// <summary>On a trading account.</summary>
    Passport,
}

/// <summary><see cref="ExoticTerms"/> as a pricer sees them: checked, with their defaults, and with times in years.</summary>
internal sealed record Exotic(PayoffKind Payoff)
{
    public double Barrier { get; init; }

    /// <summary>
    /// Rising, positive and none after the maturity; null for continuous watching. A forward start has its one date here.
    /// </summary>
    public Schedule? Dates { get; init; }

    /// <summary>The share of an Asian option's average that is already fixed.</summary>
    public double FixedShare { get; init; }

    /// <summary>What the past has left: an Asian option's average, a lookback option's extreme or a passport option's account.</summary>
    public double SoFar { get; init; }

    public bool IsDown => Payoff is PayoffKind.DownAndOut or PayoffKind.DownAndIn;

    public bool KnocksIn => Payoff is PayoffKind.DownAndIn or PayoffKind.UpAndIn;

    public ContractKind Kind => KindOf(Payoff);

    public static ContractKind KindOf(PayoffKind payoff) => payoff switch
    {
        PayoffKind.Vanilla => ContractKind.Bermudan,
        PayoffKind.Digital => ContractKind.Digital,
        PayoffKind.ForwardStart => ContractKind.ForwardStart,
        PayoffKind.Asian => ContractKind.Asian,
        PayoffKind.Lookback => ContractKind.Lookback,
        PayoffKind.Passport => ContractKind.Passport,
        _ => ContractKind.Barrier,
    };

    public bool IsBreachedAt(double price) => IsDown ? price <= Barrier : price >= Barrier;

    public override string ToString() => Payoff == PayoffKind.Vanilla ? "Bermudan" : Json.NameOf(Payoff);
}

/// <summary>Times in years, which are equal to others with the same values.</summary>
internal sealed record Schedule(double[] Times)
{
    public bool Equals(Schedule? other) => other is not null && Times.AsSpan().SequenceEqual(other.Times);

    public override int GetHashCode() => HashCode.Combine(Times.Length, Times[0]);
}

using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>What a tracking portfolio must obey. It holds no short position.</summary>
public sealed record TrackingRules
{
    /// <summary>The most that the holdings may cost.</summary>
    public double Budget { get; init; } = 1_000_000;

    /// <summary>The fewest units of all the assets together.</summary>
    public double MinInvestment { get; init; }

    /// <summary>The fewest units of an asset that is held at all.</summary>
    public double MinTrade { get; init; }

    /// <summary>If positive, a holding is <see cref="MinTrade"/> and a whole number of lots of this many units.</summary>
    public double Lot { get; init; }

    /// <summary>The least share of the budget in an asset that is held at all.</summary>
    public double MinWeight { get; init; }

    /// <summary>The greatest share of the budget in one asset.</summary>
    public double MaxWeight { get; init; } = 1;

    /// <summary>The fewest assets held.</summary>
    public int MinNames { get; init; }

    /// <summary>The most assets held; null for no limit.</summary>
    public int? MaxNames { get; init; }

    /// <summary>Whether budget that is not spent counts towards the portfolio's value. In Wyatt's model it does not.</summary>
    public bool KeepCash { get; init; }

    /// <exception cref="InputException">A value has no meaning. Rules that merely contradict each other pass.</exception>
    internal void Check()
    {
        if (!(Budget > 0 && double.IsFinite(Budget)))
        {
            throw new InputException($"The budget must be a positive number, but is {Text.Of(Budget)}.");
        }

        (string Rule, double Value)[] sizes =
            [
                ("min-investment", MinInvestment), ("min-trade", MinTrade), ("lot", Lot), ("min-names", MinNames),
                ("max-names", MaxNames ?? 0),
            ];
        foreach (var (rule, value) in sizes.Where(size => !(size.Value >= 0 && double.IsFinite(size.Value))))
        {
            throw new InputException($"The rule {rule} must be finite and not negative, but is {Text.Of(value)}.");
        }

        (string Rule, double Value)[] shares = [("min-weight", MinWeight), ("max-weight", MaxWeight)];
        foreach (var (rule, value) in shares.Where(share => share.Value is not (>= 0 and <= 1)))
        {
            throw new InputException($"The rule {rule} is a share of the budget from 0 to 1, such as 0.05, but is {Text.Of(value)}.");
        }

        if (MinNames > 0 && MinTrade + Lot + MinWeight == 0 && !(MinNames > MaxNames))
        {
            throw new InputException(
                $"The rule min-names {MinNames} means nothing while a holding may be as small as one likes. Add "
                + "min-trade, lot or min-weight.");
        }
    }

    /// <summary>The rules on the size of one holding, for a message.</summary>
    internal string Sizes() => string.Join(" and ", new[] { ("min-trade", MinTrade), ("lot", Lot), ("min-weight", MinWeight) }
        .Where(rule => rule.Item2 > 0)
        .Select(rule => $"{rule.Item1} {Text.Of(rule.Item2)}"));
}

namespace CalGrid.Numerics.Computing;

/// <summary>Carries a shard's refusal to the reduce step as a partial result.</summary>
internal static class AttemptedShard
{
    public static Shard Wrap(Shard shard)
    {
        var outcomeType = typeof(Outcome<>).MakeGenericType(shard.PartialType);
        return new Shard(outcomeType, cancellation =>
        {
            try
            {
                return Activator.CreateInstance(outcomeType, shard.Run(cancellation), null)!;
            }
            catch (InputException refusal)
            {
                return Activator.CreateInstance(outcomeType, null, refusal.Message)!;
            }
        });
    }

    public static object Unwrap(object partial)
    {
        var outcome = (IOutcome)partial;
        return outcome.Refusal is { } refusal ? throw new InputException(refusal) : outcome.Value!;
    }
}

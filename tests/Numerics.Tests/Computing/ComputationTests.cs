using System.Text.Json;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Computing;

public sealed class ComputationTests
{
    [Fact]
    public void All_MergesRoundsAndKeepsOrder()
    {
        var all = Computation.All([CountDown(2), Computation.Done(-1), CountDown(4)]);

        Assert.Equal(6, all.Pending.Shards.Count);
        Assert.Equal([3, -1, 10], all.Run());
    }

    [Fact]
    public void Attempt_KeepsARefusalInAnyStepFromItsNeighbours()
    {
        Func<Computation<int>>[] plans =
        [
            () => throw new InputException("plan"),
            () =>
                Computation
                    .Map<int, int>([1, 2], (shard, _) => shard == 2 ? throw new InputException("run") : 1)
                    .Select(parts => parts[0]),
            () => CountDown(2).Select<int>(_ => throw new InputException("reduce")),
            () => CountDown(3),
        ];

        var outcomes = RunThroughJson(Computation.All(plans.Select(Computation.Attempt)));

        Assert.Equal(["plan", "run", "reduce", null], outcomes.Select(outcome => outcome.Refusal));
        Assert.Equal(6, outcomes[3].Value);
    }

    [Fact]
    public void Attempt_DoesNotHideADefect() =>
        Assert.Throws<DivideByZeroException>(() => Computation.Attempt(() => Computation.Map([0], (shard, _) => 1 / shard)).Run());

    [Fact]
    public void Partials_KeepEveryBitThroughJson()
    {
        double[] values = [0.1 + 0.2, double.NaN, double.NegativeInfinity, double.Epsilon, -0.0];

        var returned = RunThroughJson(Computation.Map(values, (value, _) => value));

        Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), returned.Select(BitConverter.DoubleToInt64Bits));
    }

    // One round of n shards, then one of n - 1, and so on; the result is the number of shards run.
    private static Computation<int> CountDown(int shards) => shards == 0
        ? Computation.Done(0)
        : Computation.Map(new int[shards], (_, _) => 1).Then(ones => CountDown(shards - 1).Select(rest => rest + ones.Sum()));

    private static T RunThroughJson<T>(Computation<T> computation) => computation.Pending is { } round
        ? RunThroughJson(round.Reduce([.. round.Shards.Select(shard => JsonSerializer.Deserialize(
            JsonSerializer.Serialize(shard.Run(default), shard.PartialType, Json.Exact), shard.PartialType, Json.Exact))]))
        : computation.Result;
}

using CalGrid.Grains;
using CalGrid.Grains.Jobs;

namespace CalGrid.Silo.Tests;

public sealed class StepBoardTests
{
    [Fact]
    public void ThePace_IsUnknownUntilAShardHasFinished()
    {
        var board = new StepBoard(new GridOptions(), TimeProvider.System);
        var (plan, shard) = (Step.Advance(0, 0), new Step(0, 0, 0));
        board.Add(plan, attempts: 0);
        board.Lease(plan, new Worker(Guid.Empty, "1"));
        board.Remove(plan);
        board.Add(shard, attempts: 0);
        Assert.Null(board.SecondsAStep);

        board.Remove(shard);

        Assert.NotNull(board.SecondsAStep);
    }
}

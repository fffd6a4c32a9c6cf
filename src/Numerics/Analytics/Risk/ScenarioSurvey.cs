using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>A factor's move in one scenario.</summary>
internal readonly record struct FactorMove(int Scenario, double Move);

/// <summary>What is known of some scenarios before any is repriced.</summary>
/// <param name="Profits">By delta and gamma.</param>
/// <param name="Falls">For each factor, its lowest move; <paramref name="Rises"/> has its highest.</param>
internal sealed record ScenarioSurvey(PackedNumbers Profits, FactorMove[] Falls, FactorMove[] Rises)
{
    public static ScenarioSurvey Of(Book book, Parabola[] net, Block block, CancellationToken cancellation)
    {
        var profits = new double[block.Count];
        var falls = Array.ConvertAll(net, _ => new FactorMove(block.First, 0));
        FactorMove[] rises = [.. falls];
        for (var index = 0; index < block.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var moves = book.Factors.Draw(book.Seed, block.First + index);
            for (var factor = 0; factor < net.Length; factor++)
            {
                var drawn = new FactorMove(block.First + index, moves[factor]);
                profits[index] += net[factor].At(drawn.Move);
                falls[factor] = drawn.Move < falls[factor].Move ? drawn : falls[factor];
                rises[factor] = drawn.Move > rises[factor].Move ? drawn : rises[factor];
            }
        }

        return new(new([.. profits]), falls, rises);
    }

    /// <summary>The scenarios in which one of the factors falls or rises most.</summary>
    public static int[] Extremes(IReadOnlyList<ScenarioSurvey> blocks, IEnumerable<int> factors) =>
    [
        .. factors.SelectMany(factor => new[]
        {
            blocks.Select(block => block.Falls[factor]).MinBy(fall => fall.Move).Scenario,
            blocks.Select(block => block.Rises[factor]).MaxBy(rise => rise.Move).Scenario,
        }),
    ];
}

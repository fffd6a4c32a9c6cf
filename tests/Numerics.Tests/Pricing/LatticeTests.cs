using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Lattices;

namespace CalGrid.Numerics.Tests.Pricing;

public sealed class LatticeTests
{
    // A negative rate gives a put two boundaries of exercise, and rises less likely than falls make a call worth exercising.
    [Theory]
    [InlineData(60, 0.08, 0.3, 0.28)]
    [InlineData(61, 0.08, 0.51, 0.49)]
    [InlineData(60, -0.03, 0.2, 0.19)]
    [InlineData(60, 0.02, 0.2, 0.3)]
    [InlineData(1, 0.05, 0.5, 0.5)]
    [InlineData(2, 0, 0.1, 0.1)]
    public void Contracts_TogetherOrAlone_HaveTheValuesOfAnInductionOverEveryNode(int steps, double rate, double up, double down)
    {
        Level LevelAt(int level) => new(100 * Math.Exp(0.02 * level), up, down);
        var lattice = new Lattice(steps, 1, rate, LevelAt);
        Contract[] contracts =
        [
            .. from strike in new[] { 20, 90, 99.5, 100, 112, 400 }
               from type in Enum.GetValues<OptionType>()
               select new Contract(strike, 1, type, ExerciseStyle.American),
            new(100, 1, OptionType.Put),
        ];

        var together = lattice.Induct(contracts, default);

        Assert.Equal(contracts.Select(contract => lattice.Induct([contract], default)[0]), together);
        Near.Each(contracts.Select(contract => OverEveryNode(contract, steps, rate, LevelAt)), together.Select(own => own.Price), 1e-11);
    }

    private static double OverEveryNode(Contract contract, int steps, double rate, Func<int, Level> levelAt)
    {
        var values = Enumerable.Range(-steps, (2 * steps) + 1).ToDictionary(level => level, level => contract.Payoff(levelAt(level).Price));
        for (var step = steps - 1; step >= 0; step--)
        {
            var later = values;
            values = Enumerable.Range(-step, (2 * step) + 1).ToDictionary(level => level, level =>
            {
                var node = levelAt(level);
                var held = (node.Up * later[level + 1]) + (node.Stay * later[level]) + (node.Down * later[level - 1]);
                var exercised = contract.Exercise == ExerciseStyle.American ? contract.Payoff(node.Price) : 0;
                return Math.Max(Math.Exp(-rate / steps) * held, exercised);
            });
        }

        return values[0];
    }
}

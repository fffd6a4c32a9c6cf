using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Tests.Optimization;

public sealed class LinearProgramTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(false, 3, 1.5, -21)]
    [InlineData(true, 4, 0, -20)]
    public void AProgramme_ReachesItsKnownOptimum(bool whole, double x, double y, double cost)
    {
        using var program = Textbook(whole);

        var solution = program.Minimize();

        Assert.Equal(LinearStatus.Optimal, solution.Status);
        Assert.Equal([x, y], solution.Values.Select(value => Math.Round(value, 9)));
        Assert.Equal(cost, solution.Objective, 1e-9);
        Assert.Equal(cost, solution.Bound, 1e-9);
    }

    [Fact]
    public void RowsAndBounds_ChangeBetweenSolutions()
    {
        using var program = Textbook(whole: false);
        program.Minimize();

        program.AddRow(-Infinity, 2, (1, 1), (1, 1));
        Assert.Equal(-(5 * 20.0 / 6) - 4, program.Minimize().Objective, 1e-9);
        program.SetBounds(0, 5, 6);
        Assert.Equal(LinearStatus.Infeasible, program.Minimize().Status);
        program.SetBounds(0, 0, 1);
        Assert.Equal(-9, program.Minimize().Objective, 1e-9);
    }

    [Theory]
    [InlineData(false, 1, true)]
    [InlineData(false, -1, false)]
    [InlineData(true, 1, true)]
    [InlineData(true, -1, false)]
    public void AnUnboundedProgramme_IsToldFromAnInfeasibleOne(bool whole, double limit, bool unbounded)
    {
        using var program = new LinearProgram(whole);
        program.AddVariable(0, Infinity, -1, whole);
        program.AddRow(-Infinity, limit, (program.AddVariable(0, 1), 1));

        Assert.Equal(unbounded ? LinearStatus.Unbounded : LinearStatus.Infeasible, program.Minimize().Status);
    }

    // Maximise 5x + 4y subject to 6x + 4y ≤ 24 and x + 2y ≤ 6.
    private static LinearProgram Textbook(bool whole)
    {
        var program = new LinearProgram(whole);
        var x = program.AddVariable(0, Infinity, -5, whole);
        var y = program.AddVariable(0, Infinity, -4, whole);
        program.AddRow(-Infinity, 24, (x, 6), (y, 4));
        program.AddRow(-Infinity, 6, (x, 1), (y, 2));
        return program;
    }
}

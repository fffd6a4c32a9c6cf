namespace CalGrid.Numerics.Simulation;

/// <summary>The sums of independent draws, such as the means of antithetic pairs of paths. Sums of blocks add.</summary>
internal readonly record struct SampleSums(int Count, double Sum, double Squares)
{
    public static SampleSums operator +(SampleSums left, SampleSums right) =>
        new(left.Count + right.Count, left.Sum + right.Sum, left.Squares + right.Squares);

    public static SampleSums Of(double draw) => new(1, draw, draw * draw);

    public double Mean() => Sum / Count;

    public double StandardError() => Math.Sqrt(Math.Max((Squares / Count) - (Mean() * Mean()), 0) / (Count - 1));
}

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>One price of a <see cref="Lattice"/>, and the probabilities of leaving it in a step. With the rest, the price stays.</summary>
internal readonly record struct Level(double Price, double Up, double Down)
{
    public double Stay => Math.Max(1 - Up - Down, 0);
}

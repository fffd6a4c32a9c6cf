namespace CalGrid.Numerics.Optimization;

/// <summary>Which parameters are held at given values. A search has one coordinate for each of the others, in their order.</summary>
internal sealed class Pins
{
    private readonly double?[] _held;

    public Pins(IEnumerable<string> names, IReadOnlyDictionary<string, double> pinned)
    {
        _held = [.. names.Select(name => pinned.TryGetValue(name, out var value) ? value : (double?)null)];
        Free = [.. Enumerable.Range(0, _held.Length).Where(axis => _held[axis] is null)];
    }

    /// <summary>The position, among all the parameters, of each coordinate.</summary>
    public int[] Free { get; }

    public bool Holds(int axis) => _held[axis] is not null;

    /// <summary>Of a number for each parameter, those of the free ones.</summary>
    public double[] OfFree(params double[] all) => Array.ConvertAll(Free, axis => all[axis]);

    /// <summary>Every parameter at a point of the search.</summary>
    /// <param name="valueOf">A free parameter, from its position and its coordinate.</param>
    public double[] Values(double[] point, Func<int, double, double> valueOf) =>
        [.. _held.Select((pin, axis) => pin ?? valueOf(axis, point[Array.IndexOf(Free, axis)]))];
}

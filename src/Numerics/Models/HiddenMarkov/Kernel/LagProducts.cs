namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>
/// The products of each pair of variables of the regression, at every step: the data is the same in all lanes, so they are
/// built once. The variables are, in order, the constant 1, lags 1 to L, and the return itself.
/// </summary>
/// <remarks>
/// y(t-i) y(t-j) is the series y(s) y(s-|i-j|), shifted. So L + 3 series serve all (L+2)(L+3)/2 pairs, and stay in cache.
/// </remarks>
internal sealed class LagProducts
{
    /// <summary>The pairs that the kernel sums at once. <see cref="Offsets"/> is padded to a multiple of it.</summary>
    public const int PairsAtOnce = 2;

    private readonly int _lags;
    private readonly int _length;

    public LagProducts(double[] values, int lags)
    {
        _lags = lags;
        _length = values.Length;
        Values = values;
        Series = new double[checked((lags + 3) * _length)];
        Series.AsSpan(0, _length).Fill(1);
        values.CopyTo(Series, _length);
        for (var distance = 0; distance <= lags; distance++)
        {
            for (var time = distance; time < _length; time++)
            {
                Series[((2 + distance) * _length) + time] = values[time] * values[time - distance];
            }
        }

        Offsets = new int[(Pair(Variables, 0) + PairsAtOnce - 1) / PairsAtOnce * PairsAtOnce];
        for (var row = 0; row < Variables; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                Offsets[Pair(row, column)] = OffsetOf(row, column);
            }
        }
    }

    /// <summary>The returns; step s scores Values[lags + s].</summary>
    public double[] Values { get; }

    public double[] Series { get; }

    /// <summary>The product of a pair at step s is Series[Offsets[pair] + s].</summary>
    public int[] Offsets { get; }

    public int Steps => _length - _lags;

    public int Variables => _lags + 2;

    /// <summary>The number of a pair of variables, with column &lt;= row.</summary>
    public static int Pair(int row, int column) => (row * (row + 1) / 2) + column;

    private int OffsetOf(int row, int column)
    {
        int LagOf(int variable) => variable == Variables - 1 ? 0 : variable;
        if (column == 0)
        {
            return row == 0 ? 0 : _length + _lags - LagOf(row);
        }

        var distance = Math.Abs(LagOf(row) - LagOf(column));
        return ((2 + distance) * _length) + _lags - Math.Min(LagOf(row), LagOf(column));
    }
}

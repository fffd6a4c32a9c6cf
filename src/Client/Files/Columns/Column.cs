using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>Gathers one column while a <see cref="DataTable"/> loads. What one cell leaves open is settled from all.</summary>
internal abstract class Column(int index)
{
    /// <summary>Its place in the row, from 0.</summary>
    public int Index => index;

    /// <exception cref="Numerics.InputException">The row's cell cannot be read.</exception>
    public abstract void Add(RowSource row);
}

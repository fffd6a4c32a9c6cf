using System.Runtime.InteropServices;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>A block's cash flows, kept as sparse rows. That takes about a kilobyte a path, and spares each pass working them out.</summary>
internal sealed class StoredRows : IScenarioBlock
{
    private readonly List<int> _columns = [];
    private readonly List<double> _values = [];
    private readonly int[] _ends;

    public StoredRows(IScenarioBlock source, int width)
    {
        var row = new CashFlowRow(width + 1);
        _ends = new int[source.Count + 1];
        for (var scenario = 0; scenario < source.Count; scenario++)
        {
            source.Fill(scenario, row);
            _columns.AddRange(row.Columns.AsSpan(0, row.Count));
            _values.AddRange(row.Values.AsSpan(0, row.Count));
            _ends[scenario + 1] = _values.Count;
        }
    }

    public int Count => _ends.Length - 1;

    public void Fill(int scenario, CashFlowRow row)
    {
        row.Count = _ends[scenario + 1] - _ends[scenario];
        CollectionsMarshal.AsSpan(_columns).Slice(_ends[scenario], row.Count).CopyTo(row.Columns);
        CollectionsMarshal.AsSpan(_values).Slice(_ends[scenario], row.Count).CopyTo(row.Values);
    }
}

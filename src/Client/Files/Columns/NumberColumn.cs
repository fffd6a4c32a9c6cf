using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;

namespace CalGrid.Client.Files.Columns;

/// <summary>A column of numbers, with one decimal mark throughout.</summary>
/// <param name="isFraction">Whether 5% is 0.05. Otherwise it is 5.</param>
internal sealed class NumberColumn(DataTable table, int index, bool isFraction = false) : Column(index)
{
    private readonly ChunkList<double> _values = new();

    // The rows like 1.234 and like 1,234 that came before the mark was known.
    private readonly ChunkList<int> _doubtfulPoints = new();
    private readonly ChunkList<int> _doubtfulCommas = new();
    private (int Line, string Text)? _firstDoubt;
    private char? _mark = table.Options.DecimalMark;
    private int _provingLine;

    /// <summary>Whether a cell that cannot be read counts as missing, for a column that may never be used.</summary>
    public bool IsOptional { get; init; }

    /// <summary>The cells that were passed over for that reason.</summary>
    public int Unread { get; private set; }

    /// <summary>Whether a cell had a percent sign.</summary>
    public bool HasPercent { get; private set; }

    /// <summary>The numbers, with NaN for a missing one, once the table is loaded.</summary>
    public double[] Values => field ??= Settle();

    public override void Add(RowSource row)
    {
        var text = row[Index];
        if (NumberText.TryParse(text, out var number))
        {
            Add(row, number);
        }
        else if (NumberText.IsMissing(text))
        {
            AddMissing();
        }
        else
        {
            Refuse(row, "is not a finite number");
        }
    }

    public void AddMissing() => _values.Add(double.NaN);

    private void Add(RowSource row, WrittenNumber number)
    {
        if (_mark is { } known && number.Mark != known && number.Mark != default && !number.MayBeThousands)
        {
            var source = _provingLine > 0 ? $"row {_provingLine} has" : "--decimal gives";
            Refuse(row, $"is not a number with a decimal {DecimalConvention.NameOf(known)}, which {source}");
            return;
        }

        if (_mark is null && number.Mark != default)
        {
            Weigh(row, number);
        }

        var value = _mark is { } mark ? number.With(mark) : number.Value;
        HasPercent |= number.IsPercent;
        _values.Add(isFraction && number.IsPercent ? value / 100 : value);
    }

    private void Refuse(RowSource row, string fault)
    {
        _values.Add(IsOptional ? double.NaN : throw table.Error(row, Index, fault));
        Unread++;
    }

    // No percentage is in the thousands.
    private void Weigh(RowSource row, WrittenNumber number)
    {
        if (number.MayBeThousands && !number.IsPercent)
        {
            (number.Mark == ',' ? _doubtfulCommas : _doubtfulPoints).Add(_values.Count);
            _firstDoubt ??= (row.Line, row[Index].ToString());
        }
        else
        {
            (_mark, _provingLine) = (number.Mark, row.Line);
            table.Decimals.Record(number.Mark);
        }
    }

    private double[] Settle()
    {
        var values = _values.Drain();
        if (_firstDoubt is var (line, text))
        {
            char? only = _doubtfulCommas.Count == 0 ? '.' : _doubtfulPoints.Count == 0 ? ',' : null;
            _mark ??= table.Decimals.Shown ?? (IsOptional && table.Decimals.Usual(only) is null
                ? null
                : table.Decimals.Guess(only, Index, fault => table.ErrorOnLine(line, Index, text, fault)));
            foreach (var row in _mark is null ? _doubtfulCommas.Concat(_doubtfulPoints) : _mark == '.' ? _doubtfulCommas : _doubtfulPoints)
            {
                values[row] = _mark is null ? double.NaN : Math.Round(values[row] * 1000);
            }
        }

        if (_mark is { } mark && !IsOptional)
        {
            table.Findings.Detect("decimal", DecimalConvention.NameOf(mark));
        }

        return values;
    }
}

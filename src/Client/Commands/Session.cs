using System.CommandLine;
using CalGrid.Client.Files;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Commands;

/// <summary>One run of a command: its arguments, the files that it reads, the grid that it uses, and how it shows what it finds.</summary>
internal sealed class Session(ParseResult parsed, CommonOptions common, Terminal terminal, CancellationToken cancellation) : IAsyncDisposable
{
    private readonly OutputFile? _csvFile = parsed.GetValue(common.Out) is { } path ? new OutputFile(path) : null;
    private IGrid? _grid;

    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The data that the command has read, for its request to name.</summary>
    public PendingDatasets Datasets { get; } = new();

    public IGrid Grid => _grid ??= GridChoice.Open(parsed, common, terminal, cancellation);

    public bool WantsJson => parsed.GetValue(common.Json);

    public bool WantsCsv => _csvFile is not null;

    public bool Detaches => parsed.GetValue(common.Detach);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Reads market data files, and gives each instrument with the id of its data.</summary>
    /// <param name="instrument">Picks one symbol of a file, or names its only instrument.</param>
    public IReadOnlyList<InstrumentData> ReadInstruments(IEnumerable<string> files, string? instrument) =>
    [
        .. from file in files
           from read in MarketFile.Read(CheckInput(file), instrument, terminal.Warn)
           select new InstrumentData(read.Instrument, Datasets.Add(read.Data)),
    ];

    /// <summary>Gives back the path of a file that will be read, unless the command would then write over it.</summary>
    public string CheckInput(string path) => path.Length > 0 && _csvFile?.IsSameFileAs(path) == true
        ? throw new InputException($"--out names {path}, which is also an input and would be overwritten.")
        : path;

    /// <summary>Runs a request, in place or as a job, shows its result, and gives the exit code.</summary>
    public Task<int> RunAsync(Request request) => new JobRunner(this).RunAsync(request);

    /// <summary>Writes <paramref name="json"/> or the tables, as the user asked, and the CSV file if one was named.</summary>
    public int Show(object json, Func<IEnumerable<Table>> tables, Func<Table>? csv = null)
    {
        if (WantsJson)
        {
            JsonOutput.Write(terminal.Out, json);
        }
        else
        {
            TextTables.Write(terminal.Out, tables());
        }

        terminal.Out.Flush();
        _csvFile?.Write(writer => CsvTable.Write(writer, csv?.Invoke() ?? tables().First()));
        return ExitCode.Done;
    }

    public ValueTask DisposeAsync() => _grid?.DisposeAsync() ?? ValueTask.CompletedTask;
}

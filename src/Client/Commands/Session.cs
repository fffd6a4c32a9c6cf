using System.CommandLine;
using CalGrid.Client.Files;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Sources;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Client.Pages;
using CalGrid.Numerics;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tables;

namespace CalGrid.Client.Commands;

/// <summary>One run of a command: its arguments, the files that it reads, the grid that it uses, and how it shows what it finds.</summary>
internal sealed class Session(ParseResult parsed, CommonOptions common, Terminal terminal, CancellationToken cancellation)
    : IAsyncDisposable
{
    private const int MostWarningsShown = 20;

    private readonly OutputFile? _csvFile = parsed.GetValue(common.Out) is { } path ? new OutputFile(path) : null;
    private readonly OutputFile? _reportFile = parsed.GetValue(common.Report) is { } path ? new OutputFile(path) : null;
    private OutputFile? _otherFile;
    private IGrid? _grid;

    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The data that the command has read, for its request to name.</summary>
    public PendingDatasets Datasets { get; } = new();

    public IGrid Grid => _grid ??= GridChoice.Open(parsed, common, terminal, cancellation);

    /// <summary>Whether the command line names a server, a cluster or settings, and not just a store.</summary>
    public bool NamesGrid =>
        common.Connection.Options.Any(option => option.Name != "--store" && parsed.GetResult(option) is { Implicit: false });

    public ReadOptions ReadOptions => common.Reading.Of(parsed);

    public bool WantsJson => parsed.GetValue(common.Json);

    public bool WantsCsv => _csvFile is not null;

    public bool WantsReport => _reportFile is not null;

    public bool Detaches => parsed.GetValue(common.Detach);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Reads market data files, and gives each instrument with the id of its data.</summary>
    /// <param name="instrument">Picks one symbol of a file, or names its only instrument.</param>
    /// <param name="options">By default, those of the command line.</param>
    public IReadOnlyList<InstrumentData> ReadInstruments(
        IEnumerable<string> files, string? instrument, ReadOptions? options = null, bool takesCurves = false) =>
    [
        .. from file in files
           from read in ReadFile(file, instrument, options).Instruments(takesCurves)
           select new InstrumentData(read.Instrument, Datasets.Add(read.Data)),
    ];

    /// <summary>The id of the data in a file that is named as a curve. Flags that pick columns are meant for another file.</summary>
    public string ReadCurve(string path)
    {
        var file = MarketFile.Open(CheckInput(path), instrument: null, new ReadOptions { DateFormat = ReadOptions.DateFormat });
        Announce(file.Findings, withWarnings: false);
        return Datasets.Add(file.Instruments(takesCurves: true)[0].Data);
    }

    /// <summary>Says what was found in a file, and gives what was read.</summary>
    public T Announce<T>((T Content, Findings Findings) file)
    {
        Announce(file.Findings);
        return file.Content;
    }

    /// <summary>A further file that the command writes. It must be named before any input is read.</summary>
    public OutputFile AlsoWrite(string path, string option) => _otherFile = Detaches
        ? throw new InputException($"--detach leaves no result for {option} to write.")
        : new OutputFile(CheckInput(path));

    /// <summary>Reads a market data file, and says what was found on the way.</summary>
    public MarketFile ReadFile(string path, string? instrument, ReadOptions? options = null)
    {
        var file = MarketFile.Open(CheckInput(path), instrument, options ?? ReadOptions);
        Announce(file.Findings);
        return file;
    }

    public IReadOnlyList<OptionTerms> ReadContracts(string path, OptionType type, ExerciseStyle exercise, ExoticTerms? exotic = null)
    {
        var file = ContractFile.Read(CheckInput(path), ReadOptions, type, exercise, exotic);
        Announce(file.Findings);
        return file.Contracts;
    }

    /// <summary>Reads a table that is no market data, such as a book, and says what was found on the way.</summary>
    public T ReadTable<T>(string path, Func<DataTable, T> read)
    {
        using var content = FileSource.OpenPath(CheckInput(path));
        using var table = new DataTable(FileSource.NameOf(path), content, ReadOptions);
        var value = read(table);
        Announce(table.Findings);
        return value;
    }

    /// <summary>Gives back the path of a file that will be read, unless the command would then write over it.</summary>
    public string CheckInput(string path) =>
        path.Length > 0 && new[] { _csvFile, _reportFile, _otherFile }.Any(file => file?.IsSameFileAs(path) == true)
            ? throw new InputException($"{path} is named for output, but is also an input and would be overwritten.")
            : path;

    /// <summary>Runs a request, in place or as a job, shows its result, and gives the exit code.</summary>
    public Task<int> RunAsync(Request request) => new JobRunner(this).RunAsync(request);

    /// <summary>Writes <paramref name="json"/> or the tables, as the user asked, and the files that were named.</summary>
    /// <param name="subject">The result or the fit that a report is about, where that is not <paramref name="json"/> itself.</param>
    public int Show(object json, Func<IEnumerable<Table>> tables, Func<Table>? csv = null, object? subject = null)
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
        _reportFile?.Write(writer => writer.Write(ReportPage.Of(SectionsOf(subject ?? json, tables))));
        return ExitCode.Done;
    }

    public ValueTask DisposeAsync() => _grid?.DisposeAsync() ?? ValueTask.CompletedTask;

    private void Announce(Findings findings, bool withWarnings = true)
    {
        findings.Notes.ToList().ForEach(note => terminal.Say($"note: {note}"));
        if (!withWarnings)
        {
            // Gaps and stale runs in the history of a curve say nothing of the row that is used.
            return;
        }

        findings.Warnings.Take(MostWarningsShown).ToList().ForEach(terminal.Warn);
        if (findings.Warnings.Count > MostWarningsShown)
        {
            terminal.Warn($"and {findings.Warnings.Count - MostWarningsShown} more; 'calgrid inspect --json' lists all.");
        }
    }

    private IEnumerable<Section> SectionsOf(object subject, Func<IEnumerable<Table>> tables) => subject switch
    {
        Result result => ReportPage.SectionsOf(result, Datasets.Over(Grid.Source)),
        Fit fit => [FitCharts.Page(fit, Grid.Source)],
        IEnumerable<object> batch => batch.SelectMany(answer => SectionsOf(answer, () => JobRunner.TablesOf(answer))),
        _ => [new Section("Result", tables(), [])],
    };
}

namespace CalGrid.Bench.Harness;

/// <summary>Finds data for the benchmarks, and gives them scratch space.</summary>
/// <param name="dataFolder">A folder of market data that may not be shipped, such as index closes.</param>
internal sealed class BenchContext(string? dataFolder) : IDisposable
{
    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory("calgrid-bench");
    private int _scratchPaths;

    /// <summary>The path of a file in the data folder, or null if it is not there.</summary>
    public string? FindData(string name) =>
        dataFolder is not null && File.Exists(Path.Combine(dataFolder, name)) ? Path.GetFullPath(Path.Combine(dataFolder, name)) : null;

    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "samples", name);

    /// <summary>A path that nothing uses yet.</summary>
    public string ScratchPath(string name) => Path.Combine(_scratch.FullName, $"{++_scratchPaths}-{name}");

    public void Dispose() => _scratch.Delete(recursive: true);
}

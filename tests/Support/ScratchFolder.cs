namespace CalGrid.Tests.Support;

/// <summary>A temporary folder that is deleted with the test.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("calgrid-test").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, params IEnumerable<string> lines)
    {
        File.WriteAllLines(PathOf(name), lines);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

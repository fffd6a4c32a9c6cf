using CalGrid.Numerics;

namespace CalGrid.Client.Output;

/// <summary>A file that a command will write. It is checked before the work begins, and replaced only once it is whole.</summary>
internal sealed class OutputFile
{
    private readonly string _path;

    /// <exception cref="InputException">The path cannot be a file.</exception>
    public OutputFile(string path)
    {
        _path = string.IsNullOrWhiteSpace(path) ? throw new InputException("The name of an output file is empty.") : Path.GetFullPath(path);
        if (Directory.Exists(_path) || !Directory.Exists(Path.GetDirectoryName(_path)))
        {
            throw new InputException($"Cannot write {path}: {(Directory.Exists(_path) ? "it is a folder" : "its folder does not exist")}.");
        }
    }

    public bool IsSameFileAs(string path) => Path.GetFullPath(path) == _path;

    public void Write(Action<TextWriter> write)
    {
        // A device, such as /dev/stdout, must be written to and not replaced.
        var draft = _path.StartsWith("/dev/", StringComparison.Ordinal) ? _path : $"{_path}.{Environment.ProcessId}.tmp";
        using (var writer = new StreamWriter(draft))
        {
            write(writer);
        }

        if (draft != _path)
        {
            File.Move(draft, _path, overwrite: true);
        }
    }
}

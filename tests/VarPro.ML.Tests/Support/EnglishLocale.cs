using System.Runtime.InteropServices;

namespace VarPro.ML.Tests.Support;

/// <summary>ONNX Runtime lower-cases by the locale en_US.UTF-8, which a bare Linux lacks. Its C.UTF-8 has the same letters.</summary>
internal sealed class EnglishLocale : IDisposable
{
    private const string Builtin = "/usr/lib/locale/C.utf8";

    private readonly Folder _folder = new();

    public EnglishLocale()
    {
        if (!Directory.Exists(Builtin))
            return;
        Directory.CreateSymbolicLink(_folder["en_US.UTF-8"], Builtin);
        Assert.Equal(0, SetNativeVariable([.. "LOCPATH\0"u8], System.Text.Encoding.UTF8.GetBytes(_folder[""] + '\0'), overwrite: 1));
    }

    public void Dispose() => _folder.Dispose();

    // .NET keeps its own copy of the environment, which native code does not see.
    [DllImport("libc", EntryPoint = "setenv")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int SetNativeVariable(byte[] name, byte[] value, int overwrite);
}

fn main() -> std::process::ExitCode {
    isocalc::main()
}

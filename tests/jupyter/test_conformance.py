"""Jupyter's own tests of a kernel."""

import jupyter_kernel_test


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "isocalc"
    language_name = "isocalc"
    file_extension = ".iso"
    code_hello_world = 'print("hello, world")'
    code_stderr = "time(1);"
    completion_samples = [{"text": "weil_p", "matches": {"weil_pairing"}}]
    complete_code_samples = ["1", "fn f(a) = a", "for i in 1..3 { print(i) }"]
    incomplete_code_samples = ["for i in 1..3 {", "f(1,"]
    invalid_code_samples = ["1 +* 2"]
    code_generate_error = "1/0"
    code_execute_result = [{"code": "6*7", "result": "42"}, {"code": "GF(7)(3)^-1", "result": "5"}]
    code_display_data = [{"code": "plot(curve(GF(7), x^5 + 1))", "mime": "image/svg+xml"}]
    code_inspect_sample = "isogeny"
